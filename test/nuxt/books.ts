const bookShape = shape((f) => ({ id: f.number(), title: f.string() }));

export const bookStore = createStore({
  name: "books",
  model: ({ many }) => ({ list: many(bookShape) }),
  view: ({ from }) => ({ books: from("list") }),
  action: ({ api }) => ({
    list: api.get({ url: "/api/books" }, { model: "list", mode: ModelManyMode.SET }),
    delete: api.delete({ url: "/api/books/:id" }, { model: "list", mode: ModelManyMode.REMOVE }),
  }),
});
