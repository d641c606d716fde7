/** Who is at the screen, and how the API treats them. */
export const sessionStore = createStore({
  name: "session",
  model: ({ one }) => ({ session: one(sessionShape, { nullable: true }) }),
  view: ({ from }) => ({ session: from("session") }),
  action: ({ api }) => ({
    load: api.get({ url: "/session" }, { model: "session", mode: ModelOneMode.SET }),
    signIn: api.post(
      { url: "/session", input: sessionShape.pick({ visitor: true }) },
      { model: "session", mode: ModelOneMode.SET },
    ),
    tune: api.patch(
      { url: "/session", input: sessionShape.partial(), optimistic: true, concurrent: ActionConcurrent.ALLOW },
      { model: "session", mode: ModelOneMode.PATCH },
    ),
  }),
});
