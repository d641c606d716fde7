import { type ShallowRef, shallowRef } from "vue";
import type { ActionError } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import type { FormOptions, FormStatus } from "./definition";
import type { Draft, Edit } from "./draft";
import { serverProblems } from "./server-errors";
import type { Refusal } from "./shown-errors";
import type { FormTarget } from "./target";
import type { Problem } from "./validate";

/** How a form's last submit went. */
export interface Outcome {
  status: Readonly<ShallowRef<FormStatus>>;
  error: Readonly<ShallowRef<ActionError | null>>;
  refusal: Readonly<ShallowRef<Refusal | undefined>>;
  /** Sets the status, and forgets the last failure. */
  clear(status: FormStatus): void;
  end(status: FormStatus, error: ActionError | undefined, edit: Edit): void;
  /** For a save of values that the form no longer has. Only its failure is news. */
  endElsewhere(status: FormStatus, error: ActionError | undefined): void;
}

const UNEXPLAINED: Problem[] = [{ path: [], message: "" }];

export function createOutcome(target: FormTarget, draft: Draft, options: FormOptions): Outcome {
  const { scope } = target.store;
  const status = shallowRef<FormStatus>("idle");
  const error = shallowRef<ActionError | null>(null);
  const refusal = shallowRef<Refusal>();

  function problemsOf(failure: ActionError, edit: Edit): Problem[] {
    let problems: Problem[] = [];
    if (failure.status! >= 400 && failure.status! < 500 && !failure.conflicts) {
      void observe(scope, target.action.where, () => {
        problems = serverProblems(failure.data, edit, target, options.mapErrors ?? scope.config.form?.mapErrors);
      });
    }
    return problems.length ? problems : UNEXPLAINED;
  }

  return {
    status,
    error,
    refusal,
    clear(next) {
      status.value = next;
      error.value = null;
      refusal.value = undefined;
    },
    end(next, failure, edit) {
      if (failure && next !== "idle") error.value = failure;
      if (failure && next === "error") {
        const reason = failure.conflicts ? "changedSince" : "notSaved";
        refusal.value = {
          problems: problemsOf(failure, edit),
          reason,
          sent: edit.meant,
          valuesThen: draft.meant.value,
        };
      }
      status.value = next;
    },
    endElsewhere(next, failure) {
      if (next !== "error") return;
      error.value = failure!;
      refusal.value = { problems: UNEXPLAINED, reason: "previousNotSaved", sent: {} };
    },
  };
}
