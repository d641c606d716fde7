import { type ActionError, errorMessage } from "nuxt-shapestore/runtime";

/** An error's own message is for developers. This is the shape's or the server's, for the visitor. */
export function explain(error: ActionError): string {
  const { issues, data, conflicts } = error;
  if (conflicts) return errorMessage(error);
  if (issues?.[0]) return issues[0].message;
  return data && typeof data === "object" && "message" in data ? String(data.message) : "The API did not answer.";
}

export function notify(text: string) {
  activityStore.model.notice.set({ text, tone: "good" });
}

/** For a call's `catch`. A call that a switch of visitor cancelled is no failure. */
export function reportAs(text: string) {
  return (error: ActionError) => {
    if (error.name !== "AbortError") activityStore.model.notice.set({ text: `${text} ${explain(error)}`, tone: "bad" });
  };
}
