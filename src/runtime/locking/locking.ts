import type { ActionPlugin, ActionState, Exchange, Run } from "../action/context";
import type { InternalCall } from "../action/options";
import type { PreparedRequest } from "../action/request";
import { send } from "../action/send";
import type { Fields } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { addressOf, cacheOf, ROW_EDITS } from "../resource/index";
import { describe } from "../shape/describe";
import { instanceBehind } from "../store/build";
import type { StoreExtension } from "../store/definition";
import { type Basis, basisOf } from "./basis";
import { type LockKind, withCallersCondition } from "./conditions";
import { KnownRows } from "./known-rows";
import { createLocker, fromStored, toStored } from "./locker";
import type { Write } from "./merge-write";
import { advance, changeBy, type Mark, OwnWrites } from "./own-writes";
import { type Lock, type Sending, sendLocked } from "./send-locked";

export interface LockingOptions {
  /** Whether a write is merged with changes to other values of its row, and sent again. Default: `true`. */
  merge?: boolean;
}

/** A call, with what it stood on as it was made. */
interface LockedCall extends InternalCall {
  made?: { basis: Basis; mark: Mark };
}

/** For a further request of a write, such as the fields that follow an upload. */
const NOTHING_SEEN: Basis = { row: {}, unseen: true };

function lockedPlugin(action: ActionState, lock: Lock, ownWrites: OwnWrites): ActionPlugin {
  const plugin = action.definition.plugin!;
  const cache = cacheOf(action.store);
  const sendPlain = plugin.send ?? send;
  const plan = lock.rows.watching(plugin)!;
  /** What each run has sent in the end. */
  const sent = new WeakMap<Run, Write>();

  function writeOf({ call }: Run, prepared: PreparedRequest): Write {
    const { queued, made } = call as LockedCall;
    if (queued) return fromStored(action, { base: queued.base!, prepared });
    if (!made) return { basis: NOTHING_SEEN, prepared };
    const changes = ownWrites.since(made.mark, addressOf(cache, prepared.params));
    return changes.reduce((write, change) => advance(action, write, change), { basis: made.basis, prepared });
  }

  return {
    ...plugin,
    locker: createLocker(action, lock, (call: LockedCall) => call.made!.basis),

    start(given, state): LockedCall {
      // An extension that throws is only logged, and the write would then go unguarded.
      if (lock.kind === "version" && !cache.options.version) {
        const advice = EXPLAINS && 'Name that field in the resource, as in version: "revision".';
        throw new TypeError(at(action.where, 'locking("version") needs the option version.', advice));
      }
      const call = plugin.start?.(given, state) ?? given;
      const basis = withCallersCondition(basisOf(cache, call), action, lock.kind, call);
      return { ...call, made: { basis, mark: ownWrites.mark() } };
    },

    async send(run, prepared): Promise<Exchange> {
      const { queued } = run.call;
      if (queued && !queued.base) return sendPlain(run, prepared);
      const sending: Sending = {
        lock,
        run,
        write: writeOf(run, prepared),
        send: sendPlain,
        isFollowUp: !queued && !(run.call as LockedCall).made,
        isAboutKey: queued?.isAboutKey ?? (() => false),
        onChange: queued && ((write) => queued.onChange(toStored(action, write))),
      };
      const exchange = await sendLocked(sending);
      sent.set(run, sending.write);
      return exchange;
    },

    plan(run, planned, exchange, prepared) {
      const write = sent.get(run);
      // Where the reply says less than the body, the merged body stands in for it.
      const { result, ...rest } = plan(run, planned, exchange, write?.prepared ?? prepared);
      return {
        ...rest,
        result() {
          if (write) ownWrites.note(addressOf(cache, prepared.params), changeBy(action, write, exchange));
          return result!();
        },
      };
    },
  };
}

function checkOptions(kind: unknown, { merge = true }: LockingOptions): void {
  if (typeof kind !== "function" && !["etag", "version", "reload"].includes(kind as string)) {
    const advice = EXPLAINS && 'Pass "etag", "version", "reload" or a function.';
    throw new TypeError(at("locking", `its kind is ${describe(kind)}.`, advice));
  }
  if (typeof merge !== "boolean") throw new TypeError(at("locking", "merge is neither true nor false."));
}

/**
 * Keeps a resource's `update`, `replace` and `delete` from replacing a value that their author has not seen. Edits of
 * different values are merged, and the others fail with `conflicts`.
 * @example createResource({ …, version: "revision", extensions: [locking("version")] });
 * @example createResource({ …, extensions: [locking((row) => ({ query: { seen: row.updatedAt } }))] });
 */
export function locking<Row extends object = Fields>(
  kind: LockKind<Row>,
  options: LockingOptions = {},
): StoreExtension {
  checkOptions(kind, options);

  return (harlem) => {
    const store = instanceBehind(harlem);
    // It throws for a store that is no resource.
    const cache = cacheOf(store);
    const lock: Lock = { kind: kind as LockKind, merges: options.merge ?? true, rows: new KnownRows(cache) };
    const ownWrites = new OwnWrites(cache);
    // A definition is shared by all scopes, so each gets a copy.
    const install = (action: ActionState, plugin: ActionPlugin): void => {
      action.definition = { ...action.definition, plugin };
    };

    const { get } = store.actions;
    const read = get?.definition.plugin;
    if (read) install(get, { ...read, plan: lock.rows.watching(read) });
    const locked = ROW_EDITS.flatMap((name) => (store.actions[name]?.definition.plugin ? store.actions[name] : []));
    for (const action of locked) install(action, lockedPlugin(action, lock, ownWrites));
    store.lockedActions = locked.map(({ key }) => key);
  };
}
