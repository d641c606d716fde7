import { history, persist, transaction } from "nuxt-shapestore/runtime";

// The API sends `placedAt` as text, and the store holds a Date.
const orderShape = shape((f) => ({ id: f.number(), total: f.number(), placedAt: f.date() }));

/** State of the browser's own: it survives a reload, follows other tabs, and can be undone. */
export const cartStore = createStore({
  name: "cart",
  extensions: [history({ models: ["lines", "saved"] }), persist({ models: ["lines", "saved"] })],
  model: ({ one, many }) => ({
    lines: many(lineShape),
    saved: many(lineShape),
    order: one(orderShape, { nullable: true }),
  }),
  view: ({ from }) => ({
    lines: from("lines"),
    saved: from("saved"),
    order: from("order"),
    count: from("lines", (lines) => lines.reduce((sum, { quantity }) => sum + quantity, 0)),
    total: from("lines", (lines) => lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0)),
  }),
  action: ({ api }) => ({
    checkOut: api.post(
      { url: "/orders", body: (view) => view.lines.value },
      { model: "order", mode: ModelOneMode.SET },
      { model: "lines", mode: ModelManyMode.RESET },
    ),
  }),
  compose: ({ model }) => {
    function add({ id, title, author, shelf, price }: Omit<Line, "quantity">, quantity = 1, to = model.lines) {
      const line = to.value.find((line) => line.id === id);
      if (line) to.patch({ id, quantity: line.quantity + quantity });
      else to.add({ id, title, author, shelf, price, quantity });
    }
    // Two commits, and one step to undo.
    const move = (line: Line, from: "lines" | "saved", to: "lines" | "saved") =>
      transaction(() => {
        model[from].remove(line);
        add(line, line.quantity, model[to]);
      });
    return { add, move };
  },
});
