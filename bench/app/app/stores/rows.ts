const rowShape = shape((f) => ({
  id: f.number(),
  title: f.string(),
  author: f.string(),
  price: f.number(),
  inStock: f.boolean(),
}));

export function createRowStore(name: string) {
  return createStore({
    name,
    model: ({ many }) => ({ list: many(rowShape) }),
    view: ({ from }) => ({ rows: from("list") }),
    action: ({ api }) => ({ list: api.get({ url: "/api/rows" }, { model: "list", mode: "set" }) }),
  });
}

export const rowStore = createRowStore("rows");

export const rowResource = createResource({ name: "rowResource", url: "/api/rows", shape: rowShape });
