export const summary = createStore({
  name: "summary",
  model: ({ one }) => ({ figures: one(summaryShape) }),
  view: ({ from }) => ({ figures: from("figures") }),
  action: ({ api }) => ({
    load: api.get({ url: "/summary", staleTime: 60_000 }, { model: "figures", mode: "set" }),
  }),
});
