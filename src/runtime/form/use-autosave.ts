import type { FetchError } from "ofetch";
import { getCurrentInstance, type MaybeRefOrGetter, onDeactivated, onScopeDispose, toValue, watch } from "vue";
import type { Fields } from "../data/fields";
import { equal } from "../data/immutable";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { ActionApiError, type ActionError, at } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import { backoff, readRetryAfter } from "../http/retry";
import { type AnyForm, internalsOf } from "./internals";

export interface AutosaveOptions {
  /** Milliseconds without an edit before a save. Default: 800. */
  debounce?: number;
  /** While this is false, nothing is saved by itself. Default: `true`. */
  enabled?: MaybeRefOrGetter<boolean>;
}

const FIRST_RETRY_MS = 1000;

/** True for a failure that says nothing against the values, so that the same request may succeed later. */
function mayPass(error: ActionError): boolean {
  if (!(error instanceof ActionApiError) || error.conflicts) return false;
  const { status } = error;
  return !status || status === 408 || status === 429 || status >= 500;
}

function retryAfterOf({ cause }: ActionError): number {
  return readRetryAfter((cause as FetchError | undefined)?.response?.headers?.get("retry-after"));
}

/**
 * Saves the valid changes of a PATCH or PUT form by itself: after a pause in typing, and when the page is hidden or left.
 * @example useAutosave(form, { debounce: 800 });
 */
export function useAutosave(form: AnyForm, { debounce = 800, enabled = true }: AutosaveOptions = {}): void {
  const { target, draft, submitter, isValid, hasCursor } = internalsOf(form, "useAutosave");
  const { store, action } = target;
  if (!target.edits) {
    const advice = EXPLAINS && "Each save would add a row. Create the row first, and autosave its update.";
    throw new TypeError(at(action.where, "useAutosave takes a PATCH or PUT form, and this is neither.", advice));
  }
  if (!(debounce >= 0)) {
    throw new TypeError(at(action.where, "the debounce of useAutosave is no number of milliseconds."));
  }
  if (SERVER) return;

  const { status, error } = submitter.outcome;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let editedAt = Date.now();
  let retryAt = 0;
  let failures = 0;
  let isLockPrepared = false;
  /** The values that the last save began with, and those that were refused or cancelled and wait for an edit. */
  let submitted: Fields | undefined;
  let refused: Fields | undefined;

  const hasWork = (): boolean =>
    toValue(enabled) &&
    (draft.changed.value.length > 0 || draft.isInDoubt()) &&
    !draft.conflicts.value.length &&
    !equal(draft.meant.value, refused) &&
    isValid();

  function saveNow(): void {
    clearTimeout(timer);
    // `onSuccess` may throw, and nobody waits for this submit.
    if (hasWork()) void observe(store.scope, action.where, submitter.flush, "onSuccess");
  }

  function prepareLock(): void {
    if (isLockPrepared) return;
    isLockPrepared = true;
    // The save meets the same failure, and reports it.
    action.definition.plugin?.locker?.prepare(draft.source.paramsOfRow()).catch(() => {});
  }

  function schedule(): void {
    clearTimeout(timer);
    if (status.value === "pending" || !hasWork()) return;
    prepareLock();
    timer = setTimeout(saveNow, Math.min(Math.max(editedAt + debounce, retryAt) - Date.now(), 2 ** 30));
  }

  function onRunning(count: number, before: number): void {
    if (count > before) submitted = draft.meant.value;
  }

  function onStatus(): void {
    if (status.value === "pending") return;
    if (status.value !== "error") isLockPrepared = false;
    const failure = status.value === "error" ? error.value : null;
    const isPassing = !!failure && mayPass(failure);
    retryAt = isPassing ? Date.now() + (retryAfterOf(failure) || backoff(FIRST_RETRY_MS, failures)) : 0;
    failures = isPassing ? failures + 1 : 0;
    refused = (failure && !isPassing) || status.value === "idle" ? submitted : undefined;
    submitted = undefined;
  }

  function onEdit(): void {
    editedAt = Date.now();
    schedule();
  }

  function onHidden(): void {
    if (document.visibilityState === "hidden") saveNow();
  }

  function onOnline(): void {
    if (!error.value?.status) retryAt = 0;
    schedule();
  }

  const autosaving = { isBeingTyped: hasCursor, onLeaveRow: saveNow };
  watch(
    () => toValue(enabled),
    (isEnabled) => {
      submitter.autosaving = isEnabled ? autosaving : undefined;
    },
    { immediate: true, flush: "sync" },
  );
  watch(status, onStatus, { flush: "sync" });
  watch(submitter.running, onRunning, { flush: "sync" });
  watch(draft.inputs.typed, onEdit);
  const reasons = [draft.meant, draft.conflicts, status, submitter.running, () => toValue(enabled)];
  watch(reasons, schedule, { immediate: true });

  const listeners = [
    [document, "visibilitychange", onHidden],
    [window, "pagehide", saveNow],
    [window, "online", onOnline],
  ] as const;
  for (const [source, type, listener] of listeners) source.addEventListener(type, listener);
  if (getCurrentInstance()) onDeactivated(saveNow);
  onScopeDispose(() => {
    for (const [source, type, listener] of listeners) source.removeEventListener(type, listener);
    saveNow();
  });
}
