const requestShape = shape((f) => ({ id: f.number(), method: f.string(), path: f.string(), status: f.number() }));
const noticeShape = shape((f) => ({ text: f.string(), tone: f.enum(["good", "bad"]) }));

/** What the app tells about itself: the latest requests, and one notice. */
export const activityStore = createStore({
  name: "activity",
  model: ({ one, many }) => ({
    requests: many(requestShape, { private: true }),
    notice: one(noticeShape, { nullable: true }),
  }),
  view: ({ from }) => ({ requests: from("requests"), notice: from("notice") }),
  compose: ({ model }) => ({
    record(method: string, path: string, status: number) {
      const earlier = model.requests.value.slice(0, 4);
      model.requests.set([{ id: (earlier[0]?.id ?? 0) + 1, method, path, status }, ...earlier]);
    },
  }),
});
