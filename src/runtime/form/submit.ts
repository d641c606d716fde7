import { type ShallowRef, shallowRef } from "vue";
import { type Fields, toList } from "../data/fields";
import { equal } from "../data/immutable";
import { mergeThreeWay } from "../data/three-way";
import { type ActionError, isAbort } from "../diagnostics/errors";
import type { FormOptions, FormStatus } from "./definition";
import type { Draft, Edit } from "./draft";
import { createOutcome, type Outcome } from "./outcome";
import type { Path } from "./rows";
import { save, type Saved } from "./save";
import { createSuccessCaller } from "./success";
import type { FormTarget } from "./target";
import { outgoing } from "./validate";

/** A submit that came during a save. */
interface FollowUp {
  /** Absent where its values could not go as they were. It is then a submit like any other, made later. */
  edit?: Edit;
  promise: Promise<unknown>;
  resolve(result: unknown): void;
}

/** A save on its way. */
interface Saving {
  edit: Edit;
  /** The form's `start` as it began. */
  start: object;
  controller: AbortController;
  promise?: Promise<unknown>;
  followUp?: FollowUp;
}

interface Ending extends Partial<Saved> {
  status: FormStatus;
  error?: ActionError;
}

/** What `useAutosave` changes in a form's submits. */
export interface Autosaving {
  /** Called just before the form goes on to another row. */
  onLeaveRow(): void;
  isBeingTyped(path: Path): boolean;
}

/** The course of a form's submits. */
export interface Submitter {
  outcome: Outcome;
  progress: ShallowRef<number | null>;
  /** How many saves are on their way, those of rows that the form has left too. */
  running: ShallowRef<number>;
  /** Set while `useAutosave` is at work. */
  autosaving?: Autosaving;
  submit(this: void): Promise<unknown>;
  /** Like `submit`, but reads nothing of the options, which may have gone on to another row or to none. */
  flush(this: void): Promise<unknown>;
  abort(this: void): void;
  reset(this: void, event?: unknown): void;
  /** Starts over, and lets go of the row. */
  clear(this: void): void;
  /** Takes in what has changed in `initial`, and starts over for another row. */
  follow(this: void): void;
  /** True while `onSuccess` runs, and until what it has begun has had its turn. */
  isSucceeding(): boolean;
}

export function createSubmitter(
  target: FormTarget,
  draft: Draft,
  options: FormOptions,
  isValid: () => boolean,
): Submitter {
  const { unknown, changed, source, inputs } = draft;
  const outcome = createOutcome(target, draft, options);
  const progress = shallowRef<number | null>(null);
  const running = shallowRef(0);
  /** New whenever the form starts over. A save from before then leaves the values alone. */
  let start = {};
  /** The save that `status` speaks of. */
  let current: Saving | undefined;
  const success = createSuccessCaller<Saving>(options, inputs.typed);

  const isLive = (saving: Saving): boolean => saving.start === start;
  const unknownToSend = (): string[] => unknown.among(outgoing(target, draft.meant.value, draft.saved.value));
  const hasOpenConflicts = (): boolean => target.locks && draft.conflicts.value.length > 0;
  const takeEdit = (params: Fields): Edit => ({
    typed: inputs.typed.value,
    meant: draft.meant.value,
    saved: draft.saved.value,
    params,
  });

  function startOver(forget?: boolean): void {
    start = {};
    draft.restart(forget);
    outcome.clear(current ? "pending" : "idle");
  }

  function dropFollowUp(): void {
    current?.followUp?.resolve(undefined);
    if (current) current.followUp = undefined;
  }

  function reset(event?: unknown): void {
    // A click on a button is the visitor's, though `onSuccess` may be waiting for something just then.
    const saving = event instanceof Event ? undefined : success.running();
    if (!saving) {
      dropFollowUp();
      startOver();
    } else if (isLive(saving) && !current) {
      draft.restartSince(saving.edit.typed);
      outcome.clear("idle");
    }
  }

  /** A save that changes the row's key makes it look like another row. */
  function isRenamedBy({ edit: { meant, saved } }: Saving): boolean {
    const row = source.readRow();
    const keys = toList(target.cell?.identifier ?? []);
    return keys.some((key) => !equal(meant[key], saved[key]) && equal(meant[key], row?.[key]));
  }

  function follow(): void {
    if (source.isAnotherRow() && !(current && isRenamedBy(current))) {
      submitter.autosaving?.onLeaveRow();
      current = undefined;
      progress.value = null;
      startOver();
    } else if (!current) {
      // Not during a save: an optimistic row would pass for saved, and its rollback would take the typed text along.
      draft.follow();
    }
  }

  /** Why nothing can be sent, if that is so. */
  function findObstacle(): FormStatus | undefined {
    if (unknown.flagged(changed.value).length || !isValid() || hasOpenConflicts()) return "invalid";
    if (target.patches && !changed.value.length) return "unchanged";
  }

  /**
   * Loads the row before a save that would send fields unseen, or a line that may be there already. It returns the
   * submit's end where nothing is to be sent after that: an edit may prove to rest on a wrong value.
   */
  async function loadFirst(saving: Saving): Promise<Ending | undefined> {
    const edited = changed.value;
    const wasInDoubt = draft.isInDoubt();
    const row = await source.describeRow()!.load!();
    if (!isLive(saving) || source.isAnotherRow()) return { status: "idle" };
    draft.follow();
    saving.edit = takeEdit(saving.edit.params);
    if (saving.followUp) saving.followUp.edit = saving.edit;
    const status = unknown.flagged(edited).length || unknownToSend().length ? "invalid" : findObstacle();
    if (status === "unchanged" && wasInDoubt) return { status: "success", result: row, kept: {} };
    return status && { status };
  }

  async function attempt(saving: Saving, loadsFirst: boolean): Promise<Ending> {
    try {
      const ending = loadsFirst && (await loadFirst(saving));
      if (ending) return ending;
      const saved = await save(target, source, saving.edit, {
        signal: saving.controller.signal,
        keepalive: !!submitter.autosaving,
        onUploadProgress({ loaded, total }) {
          if (current === saving) progress.value = loaded / total;
        },
      });
      return { status: "success", ...saved };
    } catch (error) {
      return { status: isAbort(error) ? "idle" : "error", error: error as ActionError };
    }
  }

  function begin(edit: Edit, from: Pick<Saving, "start">, loadsFirst = false): Promise<unknown> {
    const saving: Saving = { edit, start: from.start, controller: new AbortController() };
    if (isLive(saving)) {
      current = saving;
      outcome.clear("pending");
    }
    running.value++;
    saving.promise = attempt(saving, loadsFirst).then((ending) => finish(saving, ending));
    return saving.promise;
  }

  /** The edit of a follow-up, made again on what the save before it has left. */
  function rebased(followUp: Edit, first: Saving, { kept, wasMerged }: Ending): Edit {
    const saved = isLive(first) ? draft.saved.value : { ...first.edit.saved, ...kept };
    const versions = { base: first.edit.meant, mine: followUp.meant, theirs: saved };
    const { value, conflicts } = mergeThreeWay(versions, { layout: target.layout, isReply: true });
    // It has not seen the changes that the first was merged with, and `locking` must know that.
    return wasMerged && conflicts.length ? { ...followUp, saved: versions.base } : { ...followUp, saved, meant: value };
  }

  function sendFollowUp(first: Saving, { edit }: FollowUp, ending: Ending): unknown {
    if (isLive(first) && (!edit || hasOpenConflicts())) return submit();
    if (!edit) return undefined;
    const next = rebased(edit, first, ending);
    return equal(next.meant, next.saved) ? ending.result : begin(next, first);
  }

  /** Gives the draft what the end of a save has told about the row. */
  function learnFrom({ edit }: Saving, { kept, wasMerged = false, error }: Ending): void {
    if (kept) draft.confirm({ edit, kept, wasMerged, isBeingTyped: submitter.autosaving?.isBeingTyped });
    else if (error?.row) draft.takeIn(error.row);
    else if (error && error.name !== "ShapeError" && !(error.status! < 500)) draft.doubts.add(edit.meant, edit.saved);
  }

  /** True when a save has conflicted with the visitor's own before it, whose reply got lost. The draft can tell. */
  function isFalseAlarm(saving: Saving, error: ActionError | undefined): boolean {
    const hasLearnt = isLive(saving) && !equal(draft.saved.value, saving.edit.saved);
    return hasLearnt && !!error?.conflicts?.length && !findObstacle();
  }

  async function finish(saving: Saving, ending: Ending): Promise<unknown> {
    const { status, error, result } = ending;
    // The watcher has not run yet if the row changed in this very tick.
    if (current === saving) follow();
    if (isLive(saving)) learnFrom(saving, ending);
    const isCurrent = current === saving;
    if (isCurrent) {
      current = undefined;
      progress.value = null;
      follow();
    }

    if (isCurrent && isFalseAlarm(saving, error)) {
      running.value--;
      const again = begin(takeEdit(saving.edit.params), saving);
      saving.followUp?.resolve(again);
      return again;
    }

    saving.followUp?.resolve(status === "success" ? sendFollowUp(saving, saving.followUp, ending) : undefined);
    // A follow-up that is on its way, or invalid, has the last word.
    const isSuperseded = !!current || outcome.status.value === "invalid";
    if (!isCurrent) outcome.endElsewhere(status, error);
    else if (error?.conflicts && hasOpenConflicts()) outcome.end("invalid", error, saving.edit);
    else if (!isSuperseded) outcome.end(status, error, saving.edit);
    running.value--;
    if (status === "success") await success.call(saving, result);
    return result;
  }

  function submitDuring(saving: Saving, params: Fields): Promise<unknown> {
    const isAsSubmitted = equal(draft.meant.value, saving.edit.meant);
    if (!target.edits || (isAsSubmitted && !saving.followUp)) return saving.promise!;
    if (!saving.followUp) {
      const followUp = {} as FollowUp;
      followUp.promise = new Promise((resolve) => {
        followUp.resolve = resolve;
      });
      saving.followUp = followUp;
    }
    const canGo = findObstacle() !== "invalid" && !unknownToSend().length;
    saving.followUp.edit = canGo ? takeEdit(params) : undefined;
    return saving.followUp.promise;
  }

  function submitTo(params: Fields): Promise<unknown> {
    if (current && isLive(current)) return submitDuring(current, params);
    const isWaiting = unknown.among(changed.value).length && source.describeRow()!.isLoading();
    const obstacle = isWaiting ? "invalid" : findObstacle();
    if (obstacle !== "invalid" && draft.isInDoubt()) return begin(takeEdit(params), { start }, true);
    if (!obstacle) return begin(takeEdit(params), { start }, unknownToSend().length > 0);
    current = undefined;
    outcome.clear(obstacle);
    return Promise.resolve();
  }

  function submit(): Promise<unknown> {
    // The watcher has not run yet if the row changed in this very tick.
    follow();
    return submitTo(source.readParams());
  }

  const submitter: Submitter = {
    outcome,
    progress,
    running,
    submit,
    reset,
    follow,
    flush: () => submitTo(source.paramsOfRow()),
    abort: () => current?.controller.abort(),
    clear() {
      dropFollowUp();
      startOver(true);
    },
    isSucceeding: success.isSucceeding,
  };
  return submitter;
}
