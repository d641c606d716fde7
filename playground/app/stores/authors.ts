/** Books name their author by id. `batch` loads the missing ones in one request. */
export const authorStore = createResource({
  name: "authors",
  url: "/authors",
  shape: authorShape,
  optimistic: true,
  routes: { replace: false, delete: false },
  version: "revision",
  batch: (field, values) => ({ [field]: values.join() }),
  // The API has no other filter, so a new author belongs in the list.
  matches: () => true,
  extensions: synced(),
});
