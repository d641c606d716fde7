/* global migrate, Collection, Dao */

// A collection to watch through the event stream, open to all.
migrate((db) => {
  const cards = new Collection({
    name: "cards",
    type: "base",
    schema: [{ name: "title", type: "text", required: true }],
    listRule: "",
    viewRule: "",
    createRule: "",
    updateRule: "",
    deleteRule: "",
  });
  new Dao(db).saveCollection(cards);
});
