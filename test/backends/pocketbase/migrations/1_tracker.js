/* global migrate, Collection, Dao */

// The same tracker as the Django project's, open to all. PocketBase runs this file when it starts.
migrate((db) => {
  const OPEN = { listRule: "", viewRule: "", createRule: "", updateRule: "", deleteRule: "" };

  function addCollection(name, schema, indexes) {
    const collection = new Collection({ name, type: "base", schema, indexes, ...OPEN });
    new Dao(db).saveCollection(collection);
    return collection;
  }

  const slug = { name: "slug", type: "text", required: true, options: { max: 50, pattern: "^[-\\w]+$" } };

  const projects = addCollection(
    "projects",
    [slug, { name: "name", type: "text", required: true, options: { max: 60 } }],
    ["CREATE UNIQUE INDEX projects_slug ON projects (slug)"],
  );

  const labels = addCollection(
    "labels",
    [{ name: "name", type: "text", required: true, options: { max: 30 } }],
    ["CREATE UNIQUE INDEX labels_name ON labels (name)"],
  );

  addCollection(
    "tickets",
    [
      {
        name: "project",
        type: "relation",
        required: true,
        options: { collectionId: projects.id, maxSelect: 1, cascadeDelete: true },
      },
      slug,
      { name: "title", type: "text", required: true, options: { max: 60 } },
      { name: "status", type: "select", required: true, options: { values: ["open", "closed"], maxSelect: 1 } },
      { name: "description", type: "text" },
      { name: "labels", type: "relation", options: { collectionId: labels.id } },
    ],
    ["CREATE UNIQUE INDEX tickets_slug ON tickets (project, slug)"],
  );
});
