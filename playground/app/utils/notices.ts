import { type ActionError, errorMessage } from "nuxt-shapestore/runtime";

/** An error's own message is for developers. This one is for the visitor. */
export function explain(error: ActionError): string {
  const { status, data, conflicts } = error;
  if (conflicts || (status && status < 500)) return errorMessage(error);
  // `errorMessage` never reads a 5xx, but this API words those for visitors too.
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
