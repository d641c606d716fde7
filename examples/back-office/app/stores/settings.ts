export const settings = createStore({
  name: "settings",
  model: ({ one }) => ({ current: one(settingsShape, { nullable: true }) }),
  view: ({ from }) => ({ current: from("current") }),
  action: ({ api }) => ({
    load: api.get({ url: "/settings" }, { model: "current", mode: "set" }),
    save: api.patch({ url: "/settings", input: settingsShape.partial() }, { model: "current", mode: "set" }),
  }),
});
