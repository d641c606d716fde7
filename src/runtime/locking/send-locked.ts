import type { Exchange, Run } from "../action/context";
import type { QueuedAttempt } from "../action/lock";
import type { PreparedRequest } from "../action/request";
import { isPlain } from "../data/fields";
import { equal } from "../data/immutable";
import type { Conflict } from "../data/three-way";
import { EXPLAINS } from "../diagnostics/environment";
import { ActionApiError, type ActionError, at, isAbort, withAdvice } from "../diagnostics/errors";
import { rowInReply } from "../resource/index";
import {
  asStrong,
  type Condition,
  conditionFor,
  isWeak,
  type LockKind,
  missingConditionError,
  withCondition,
} from "./conditions";
import type { KnownRow, KnownRows } from "./known-rows";
import { compare, type Write } from "./merge-write";

/** How often a write is merged and sent again, on a row that keeps changing. */
const MAX_MERGES = 3;

/** `locking` in one resource of one scope. */
export interface Lock {
  kind: LockKind;
  merges: boolean;
  rows: KnownRows;
  /** The server gives weak ETags, and has taken one only without its `W/`. */
  needsStrongTags?: boolean;
}

/** One locked write on its way. */
export interface Sending extends Pick<QueuedAttempt, "isAboutKey"> {
  lock: Lock;
  run: Run;
  /** What it has become so far. */
  write: Write;
  /** The action's own way to send it. */
  send(run: Run, prepared: PreparedRequest): Promise<Exchange>;
  onChange?(write: Write): void;
  /** An earlier request of the same call has changed the row, and the cache does not know that yet. */
  isFollowUp: boolean;
}

function change(sending: Sending, write: Write): void {
  if (write.prepared !== sending.write.prepared) sending.run.call.onMerged?.();
  sending.write = write;
  sending.onChange?.(write);
}

function pin(sending: Sending, { basis, prepared }: Write, condition: Condition | undefined): void {
  const spelt = condition && sending.lock.needsStrongTags ? asStrong(condition) : condition;
  change(sending, { prepared, basis: { ...basis, theirs: undefined, condition: spelt } });
}

/** Ends a write that someone else's change stands in the way of. */
function stop(sending: Sending, { row }: KnownRow, conflicts: readonly Conflict[], refusal?: ActionError): never {
  const { run, write } = sending;
  change(sending, { ...write, basis: { ...write.basis, theirs: row } });
  const paths = conflicts.map(({ path }) => `"${path}"`).join(", ");
  const problem = `someone else has changed ${paths || "the row"} in the meantime. Nothing was saved.`;
  const advice = EXPLAINS && "Show the error's conflicts, and write again on the row as it is now.";
  const { status = 409, statusText, data } = refusal ?? {};
  const details = { status, statusText, data, conflicts, row, cause: refusal };
  throw new ActionApiError(at(run.action.where, problem, advice), details);
}

/** Puts the write on a row that was just loaded, or stops it. */
function standOnLoaded(sending: Sending, loaded: KnownRow, refusal?: ActionError): void {
  const { lock, run } = sending;
  const { write, conflicts, hasChanged } = compare(run.action, sending.write, loaded.row);
  const isRefusedDelete = !!refusal && run.action.key === "delete";
  if (conflicts.length || isRefusedDelete || (hasChanged && !lock.merges)) stop(sending, loaded, conflicts, refusal);
  const condition = conditionFor(run.action, lock.kind, loaded);
  if (!condition) throw missingConditionError(run.action, lock.kind);
  pin(sending, write, condition);
}

/** Finds the condition for a first request: from the cached row where the write needs no merge with that. */
async function findCondition(sending: Sending): Promise<void> {
  const { lock, run } = sending;
  const cached = sending.isFollowUp ? undefined : lock.rows.cached(sending.write.prepared);
  const condition = cached && conditionFor(run.action, lock.kind, cached);
  if (cached && condition) {
    const { write, touchesBody, hasChanged } = compare(run.action, sending.write, cached.row);
    if (!(lock.merges ? touchesBody : hasChanged)) return pin(sending, write, condition);
  }
  standOnLoaded(sending, await lock.rows.load(run, sending.write.prepared));
}

async function sendOnce({ run, write, send }: Sending): Promise<Exchange> {
  const [conditional, prepared] = withCondition(run, write.prepared, write.basis.condition!);
  try {
    return await send(conditional, prepared);
  } finally {
    run.answered = conditional.answered;
  }
}

/** True for a refusal that a change of the row may have caused. */
function mayBeStale({ run, isAboutKey }: Sending, error: ActionError): boolean {
  const isOfState = error.status === 409 || error.status === 412;
  return isOfState && !run.answered && !!run.action.store.actions.get && !isAboutKey(error);
}

async function loadAfter({ lock, run, write }: Sending, refusal: ActionError): Promise<KnownRow> {
  try {
    return await lock.rows.load(run, write.prepared);
  } catch (error) {
    // A visitor who may not read the row learns more from the refusal.
    const { status } = error as ActionError;
    throw status === 403 ? refusal : error;
  }
}

function hasSameVersion({ lock, run, write }: Sending, loaded: KnownRow, refused: Condition): boolean {
  if (lock.kind === "reload") return equal(loaded.row, write.basis.row);
  const condition = conditionFor(run.action, lock.kind, loaded);
  if (!condition) throw missingConditionError(run.action, lock.kind);
  return equal(asStrong(condition), asStrong(refused));
}

/**
 * By the standard, a weak ETag matches nothing. Most are strong ones that a compressing proxy has marked, and then the
 * server takes the tag without the mark. Others take it only with the mark, so that is tried first.
 */
async function sendWithStrongTag(sending: Sending, refused: Condition): Promise<Exchange> {
  pin(sending, sending.write, asStrong(refused));
  const exchange = await sendOnce(sending);
  sending.lock.needsStrongTags = true;
  return exchange;
}

/** A reply without a row or an ETag does not tell what the next write will stand on. */
async function withRow(sending: Sending, exchange: Exchange): Promise<Exchange> {
  const { lock, run, write } = sending;
  const hasRow = !!run.call.transformer?.response || isPlain(rowInReply(run.action, exchange, write.prepared.params));
  const hasTag = lock.kind === "etag" && !!exchange.response.headers.etag;
  if (hasRow || hasTag || run.action.key === "delete") return exchange;
  run.answered = true;
  const loaded = await lock.rows.load(run, write.prepared).catch((error: unknown) => {
    if (isAbort(error)) throw error;
  });
  return loaded?.exchange ?? exchange;
}

/** stand on the newest known row → send → if it is refused: load, compare, and merge or stop. */
export async function sendLocked(sending: Sending): Promise<Exchange> {
  const { lock, run } = sending;
  // The server checks nothing under "reload", so a repeat must look again.
  if (!sending.write.basis.condition || lock.kind === "reload") await findCondition(sending);

  let weakRefused: Condition | undefined;
  let merges = 0;
  for (;;) {
    let refusal: ActionError;
    try {
      const exchange = await (weakRefused ? sendWithStrongTag(sending, weakRefused) : sendOnce(sending));
      return await withRow(sending, exchange);
    } catch (error) {
      refusal = error as ActionError;
      if (!mayBeStale(sending, refusal)) throw error;
    }

    const refused = sending.write.basis.condition!;
    const loaded = await loadAfter(sending, refusal);
    if (hasSameVersion(sending, loaded, refused)) {
      if (refusal.status === 412 && isWeak(refused)) {
        weakRefused = refused;
        continue;
      }
      if (weakRefused) {
        const cause = `${refusal.message}\nThe row is unchanged, but its ETag is weak, which If-Match never matches.`;
        refusal.message = withAdvice(cause, EXPLAINS && 'Have the API send a strong one, or use locking("version").');
      }
      throw refusal;
    }

    // The change may be this very write, which has arrived before.
    const { isDone, conflicts } = compare(run.action, sending.write, loaded.row);
    if (isDone && !conflicts.length) return loaded.exchange!;
    if (merges === MAX_MERGES) stop(sending, loaded, conflicts, refusal);
    standOnLoaded(sending, loaded, refusal);
    weakRefused = undefined;
    merges++;
  }
}
