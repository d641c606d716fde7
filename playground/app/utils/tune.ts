export function tune(body: Partial<Session>) {
  return sessionStore.action.tune({ body }).catch(reportAs("The setting is unchanged."));
}
