import { history, persist, transaction } from "nuxt-shapestore/runtime";

const attemptShape = shape((f) => ({ key: f.string() }));

/** State of the browser's own: it survives a reload, follows other tabs, and can be undone. */
export const cartStore = createStore({
  name: "cart",
  extensions: [history({ models: ["lines", "saved"] }), persist({ models: ["lines", "saved", "attempt"] })],
  model: ({ one, many }) => ({
    lines: many(lineShape),
    saved: many(lineShape),
    /** A checkout that has not succeeded yet, as far as this browser knows. */
    attempt: one(attemptShape, { nullable: true }),
    order: one(orderShape, { nullable: true }),
  }),
  view: ({ from }) => ({
    lines: from("lines"),
    saved: from("saved"),
    order: from("order"),
    count: from("lines", (lines) => lines.reduce((sum, { quantity }) => sum + quantity, 0)),
  }),
  action: ({ api }) => ({
    placeOrder: api.post({ url: "/orders" }, { model: "order", mode: ModelOneMode.SET }),
  }),
  compose: ({ model, action }) => {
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

    function takeOut({ id, quantity: sold }: Order["lines"][number]) {
      const line = model.lines.value.find((line) => line.id === id);
      if (line && line.quantity > sold) model.lines.patch({ id, quantity: line.quantity - sold });
      else if (line) model.lines.remove(line);
    }

    // Each try has the same key until one succeeds. If a reply was lost, the API then gives that order again, and
    // sells nothing. The cart may have changed since, so it loses only what the order has.
    async function checkOut() {
      const key = model.attempt.value?.key ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
      model.attempt.set({ key });
      const body = model.lines.value.map(({ id, quantity }) => ({ id, quantity }));
      const { order } = await action.placeOrder({ body, headers: { "Idempotency-Key": key } });
      // Another tab has had the same reply.
      if (model.attempt.value?.key !== key) return;
      transaction(() => {
        order?.lines.forEach(takeOut);
        model.attempt.reset();
      });
    }
    return { add, move, checkOut };
  },
});
