import type { ActionError } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import { currentScope } from "../scope/current";
import { speaker } from "./messages";
import { readRefusal } from "./server-errors";

/**
 * The sentence that a form would show as `$form`: the server's own where that is written for visitors, else a plain one.
 * @example await books.action.delete({ params: { id } }).catch((error) => toast(errorMessage(error)));
 */
export function errorMessage(error: unknown): string {
  const scope = currentScope("errorMessage");
  const { messages, mapErrors } = scope.config.form ?? {};
  const say = speaker(undefined, messages);
  const { status = 0, data, conflicts, saved } = Object(error) as ActionError;
  if (saved) return say("savedUnread");
  if (conflicts) return say("changedSince");

  let sentence: string | undefined;
  if (status >= 400 && status < 500) {
    void observe(scope, "errorMessage", () => {
      sentence = readRefusal(data, () => [], mapErrors).find(({ message }) => message)?.message;
    });
  }
  return sentence ?? say("notSaved");
}
