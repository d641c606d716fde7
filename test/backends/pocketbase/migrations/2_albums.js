/* global migrate, Collection, Dao */

// A collection with files, open to all.
migrate((db) => {
  const albums = new Collection({
    name: "albums",
    type: "base",
    schema: [
      { name: "title", type: "text", required: true, options: { max: 20 } },
      { name: "notes", type: "text" },
      { name: "tags", type: "select", options: { values: ["city", "sea"], maxSelect: 2 } },
      { name: "place", type: "json", options: { maxSize: 1000 } },
      { name: "cover", type: "file", options: { maxSelect: 1, maxSize: 1000000 } },
      { name: "photos", type: "file", options: { maxSelect: 9, maxSize: 1000000 } },
    ],
    listRule: "",
    viewRule: "",
    createRule: "",
    updateRule: "",
  });
  new Dao(db).saveCollection(albums);
});
