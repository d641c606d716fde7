import { type ShallowRef, shallowRef } from "vue";
import { type ActionError, isAbort } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import type { FormOptions, FormStatus } from "./definition";
import type { Draft } from "./draft";
import { outgoing, save } from "./save";
import { serverProblems } from "./server-errors";
import type { Refusal } from "./shown-errors";
import type { FormTarget } from "./target";
import type { Problem } from "./validate";

/** The course of a form's submits. */
interface Submitter {
  status: ShallowRef<FormStatus>;
  error: ShallowRef<ActionError | null>;
  refusal: ShallowRef<Refusal | undefined>;
  progress: ShallowRef<number | null>;
  submit(this: void): Promise<unknown>;
  abort(this: void): void;
  reset(this: void): void;
  /** Takes in what has changed in `initial`, and starts over for another row. */
  follow(this: void): void;
}

export function createSubmitter(
  target: FormTarget,
  draft: Draft,
  options: FormOptions,
  isValid: () => boolean,
): Submitter {
  const {
    store,
    action: { where },
  } = target;
  const { unknown, changed, describeRow } = draft;
  const status = shallowRef<FormStatus>("idle");
  const error = shallowRef<ActionError | null>(null);
  const refusal = shallowRef<Refusal>();
  const progress = shallowRef<number | null>(null);
  let running: Promise<unknown> | undefined;
  let controller: AbortController | undefined;

  function clearOutcome(next: FormStatus): void {
    status.value = next;
    error.value = null;
    refusal.value = undefined;
  }

  function reset(): void {
    draft.restart();
    clearOutcome(running ? "pending" : "idle");
  }

  // Not during a save: an optimistic row would pass for saved, and its rollback would take the typed text along.
  function follow(): void {
    if (running) return;
    const isSameRow = draft.follow();
    if (!isSameRow) reset();
  }

  /** Why nothing can be sent, if that is so. */
  function findObstacle(): FormStatus | undefined {
    if (unknown.flagged(changed.value).length || !isValid()) return "invalid";
    if (target.patches && !changed.value.length) return "unchanged";
  }

  /** Loads the fields that a save would send unseen. An edit may then prove to rest on a wrong value. */
  async function loadUnknownFields(): Promise<FormStatus | undefined> {
    const edited = changed.value;
    await describeRow()!.load!();
    const isSameRow = draft.follow();
    if (!isSameRow) return "idle";
    return unknown.flagged(edited).length || unknown.among(outgoing(target, draft)).length ? "invalid" : findObstacle();
  }

  function showFailure(failure: ActionError, sent: Refusal["sent"]): void {
    let problems: Problem[] = [];
    if (failure.status! >= 400 && failure.status! < 500) {
      void observe(store.scope, where, () => {
        problems = serverProblems(failure.data, sent, target, options.mapErrors ?? store.scope.config.form?.mapErrors);
      });
    }
    error.value = failure;
    refusal.value = { problems: problems.length ? problems : [{ path: [], message: "" }], sent };
  }

  async function attempt(signal: AbortSignal): Promise<[outcome: FormStatus, result?: unknown]> {
    let sent = draft.meant.value;
    try {
      const obstacle = unknown.among(outgoing(target, draft)).length && (await loadUnknownFields());
      if (obstacle) return [obstacle];
      sent = draft.meant.value;
      const result = await save(target, draft, options.params, {
        signal,
        onUploadProgress({ loaded, total }) {
          progress.value = loaded / total;
        },
      });
      return ["success", result];
    } catch (failure) {
      if (isAbort(failure)) return ["idle"];
      showFailure(failure as ActionError, sent);
      return ["error"];
    }
  }

  async function finish([outcome, result]: [FormStatus, unknown?]): Promise<unknown> {
    running = undefined;
    progress.value = null;
    status.value = outcome;
    follow();
    if (outcome === "success") await options.onSuccess?.(result);
    return result;
  }

  function submit(): Promise<unknown> {
    if (running) return running;
    // The watcher has not run yet if the row changed in this very tick.
    follow();
    const isWaiting = unknown.among(changed.value).length && describeRow()!.isLoading();
    const obstacle = isWaiting ? "invalid" : findObstacle();
    clearOutcome(obstacle ?? "pending");
    if (obstacle) return Promise.resolve();
    controller = new AbortController();
    running = attempt(controller.signal).then(finish);
    return running;
  }

  return { status, error, refusal, progress, submit, reset, follow, abort: () => controller?.abort() };
}
