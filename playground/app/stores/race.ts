import { ActionConcurrentError, isError } from "nuxt-shapestore/runtime";

const countShape = shape((f) => ({ call: f.number(), copies: f.number() }));

const callShape = shape((f) => ({
  id: f.number(),
  start: f.number(),
  end: f.number().optional(),
  outcome: f.enum(["running", "answered", "shared", "refused", "cancelled", "failed"]),
}));
export type RaceCall = ShapeInfer<typeof callShape>;

function outcomeOf(error: unknown) {
  if (isError(error, ActionConcurrentError)) return "refused";
  return isError(error) && error.name === "AbortError" ? "cancelled" : "failed";
}

/** One request under each of the four strategies, and what became of every call. */
export const raceStore = createStore({
  name: "race",
  model: ({ one, many }) => ({ count: one(countShape), calls: many(callShape, { kind: ModelManyKind.RECORD }) }),
  view: ({ from }) => ({ calls: from("calls") }),
  action: ({ api }) => {
    const stocktake = (concurrent: ActionConcurrent) =>
      api.get({ url: "/stocktake", concurrent }, { model: "count", mode: ModelOneMode.SET });
    return {
      block: stocktake(ActionConcurrent.BLOCK),
      skip: stocktake(ActionConcurrent.SKIP),
      cancel: stocktake(ActionConcurrent.CANCEL),
      allow: stocktake(ActionConcurrent.ALLOW),
    };
  },
  compose: ({ model, action }) => ({
    async call(strategy: ActionConcurrent, id: number) {
      const lane = model.calls.at(strategy);
      lane.add({ id, start: performance.now(), outcome: "running" });
      const outcome = await action[strategy]({ query: { strategy, call: id } }).then(
        ({ count }) => (count.call === id ? "answered" : "shared"),
        outcomeOf,
      );
      lane.patch({ id, end: performance.now(), outcome });
    },
  }),
});
