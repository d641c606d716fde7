/** A record model: the books of each shelf, under its name. */
export const shelfStore = createStore({
  name: "shelves",
  model: ({ many }) => ({ shelves: many(bookShape, { kind: ModelManyKind.RECORD }) }),
  view: ({ from }) => ({
    shelves: from("shelves"),
    books: from("shelves", (shelves) => Object.values(shelves).flat()),
  }),
  action: ({ api }) => ({
    load: api.get({ url: "/shelves" }, { model: "shelves", mode: ModelManyMode.SET }),
    // Both commits show at once, and both are taken back if the request fails.
    move: api.post(
      { url: "/shelves/:from/:id/to/:to", input: bookShape, optimistic: true, concurrentKey: "params" },
      { model: "shelves", mode: ModelManyMode.REMOVE, key: ({ params }) => String(params.from) },
      { model: "shelves", mode: ModelManyMode.ADD, key: ({ params }) => String(params.to) },
    ),
  }),
  compose: ({ action }) => ({
    moveTo: (book: Book, to: Shelf) =>
      action.move({ params: { from: book.shelf, id: book.id, to }, body: { ...book, shelf: to } }),
  }),
});
