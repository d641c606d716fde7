import type { Fields } from "../../data/fields";
import { messageOf } from "../../diagnostics/errors";
import type { Cell } from "../../model/cell";
import type { Commit } from "../../model/commit";
import { realId } from "../../optimistic/temporary-ids";
import type { StorageLimit } from "../../resource/index";
import type { StoreInstance } from "../../scope/instance";
import { createCodec } from "./codec";
import { PREFIX } from "./keys";
import { Pace } from "./pace";
import { temporaryIdsIn } from "./real-ids";
import { andThen, type Awaitable, isPending, openSlot, type Slot, slotGuards, type StorageOption } from "./storage";
import { createStoredCopy, type StoredCopy } from "./stored-copy";
import { NewerData } from "./stored-form";
import { type Migrate, noModels } from "./stored-models";

// The store and its storage meet in rounds, one at a time: erase if the store was reset, read, then write. Since every
// write follows a read, the first restore and another tab's write are one case, and neither is ever written over.

/** What failed, and what to do about it. */
const FAILURES = {
  read: ["the storage cannot be read", "Allow storage for this site. The store works on in memory."],
  erase: ["the stored state could not be removed", "It is not restored in this tab. Clear this site's data."],
  encode: ["the state cannot be stored", "Keep class instances and functions out of persisted models."],
  write: ["the state could not be saved", "Free some storage, or persist fewer models. The store works on in memory."],
  backUp: ["unreadable state could not be set aside", "It stays, and nothing is saved over it. Free some storage."],
} as const;

type Step = keyof typeof FAILURES;

/** Another tab has saved, or the store was reset, while the text of a save was being made. */
class Overtaken extends Error {}

interface SyncOptions {
  storage: StorageOption;
  version: number;
  migrate?: Migrate;
  limit: StorageLimit;
  report(text: string, cause: unknown): void;
}

interface Sync {
  /** Restores, at once if the storage is synchronous. */
  start(): void;
  onCommit(commit: Commit): void;
  onRealId(): void;
  /** Stops following other tabs, once what is unsaved has been written. */
  stop(): void;
}

export function createSync(store: StoreInstance, cells: Record<string, Cell>, options: SyncOptions): Sync {
  const { version, migrate, limit, report } = options;
  const pace = new Pace(schedule);
  const codec = createCodec(store, cells, { version, migrate, pace });
  /** Absent once a storage that was never read has missed too much. */
  let copy: StoredCopy | undefined = createStoredCopy(store, cells, limit);
  let opened: Slot | undefined;
  /** Stored text that must have a backup before anything is written over it. `live`: an open tab wrote it. */
  let unreadable: { text: string; problem: Error; live: boolean } | undefined;
  let step: Step = "read";
  /** The failure that was last reported. A broken storage is reported once, not at each key press. */
  let reported: Step | undefined;
  let started = false;
  let erasing = false;
  let scheduled = false;
  /** Those in the text that was last read or written. */
  let temporaryIds: readonly string[] = [];
  const hasRealIds = (): boolean => temporaryIds.some((id) => realId(store.scope, id) !== id);
  let queue: Promise<unknown> = Promise.resolve();

  function slot(): Slot {
    opened ??= openSlot(options.storage, PREFIX + store.name, schedule);
    return slotGuards.get(store.scope)?.(store, opened) ?? opened;
  }
  const cannotRead = (problem: Error, advice: string): void =>
    report(`the stored state cannot be read: ${problem.message}\n${advice}`, problem);

  function fail(error: unknown): void {
    if (error instanceof Overtaken) return schedule();
    const [what, advice] = FAILURES[step];
    if (reported !== step) report(`${what}: ${messageOf(error)}\n${advice}`, error);
    reported = step;
  }

  function read(): Awaitable<void> {
    step = "read";
    return andThen(slot().readNews(), (news) => {
      if (!news || erasing) return;
      const { text } = news;
      return andThen(text === undefined ? noModels() : codec.decode(text), (stored) => {
        if (!copy || erasing) return;
        const { problem } = stored;
        const live = copy.restored;
        if (live && problem instanceof NewerData && !(unreadable?.problem instanceof NewerData)) {
          cannotRead(problem, "Another tab runs a newer release. This one saves nothing until it is reloaded.");
        }
        unreadable = problem && { text: text!, problem, live };
        slot().markSeen(text);
        if (live && text === undefined) copy.takeRemoval();
        else copy.takeIn(stored);
        noteText(text);
      });
    });
  }

  function noteText(text: string | undefined): void {
    temporaryIds = temporaryIdsIn(text);
    if (hasRealIds()) copy?.replaceTemporaryIds();
  }

  async function writeModels(models: Fields): Promise<void> {
    step = "encode";
    // Without a pause, the write follows the read in one step, and no other tab can come between them.
    const encoding = codec.encode(models);
    const text = isPending(encoding) ? await encoding : encoding;
    if (isPending(encoding) && ((await slot().readNews()) || erasing)) throw new Overtaken();
    step = "write";
    await slot().write(text);
    noteText(text);
  }

  async function write(): Promise<void> {
    if (unreadable && !erasing) {
      const { text, problem, live } = unreadable;
      // An open tab may write a half-typed value at each key press, so its text is copied only when it is in the way.
      if (live && (problem instanceof NewerData || !copy?.behind)) return;
      step = "backUp";
      const key = await slot().backUp(text);
      unreadable = undefined;
      cannotRead(problem, `It was set aside under "${key}". Raise version and give migrate when a shape changes.`);
    }
    if (erasing || !copy?.behind || pace.isWaiting) return;
    await copy.save(writeModels);
    reported = undefined;
    if (copy?.behind && !pace.isWaiting) schedule();
  }

  async function erase(): Promise<void> {
    step = "erase";
    erasing = false;
    unreadable = undefined;
    try {
      await slot().erase();
    } catch (error) {
      erasing = true;
      throw error;
    }
  }

  async function round(): Promise<void> {
    scheduled = false;
    if (erasing) await erase();
    if (!copy) return;
    await andThen(read(), () => {
      if (hasRealIds()) copy?.replaceTemporaryIds();
      return write();
    });
  }

  function schedule(): void {
    if (scheduled) return;
    scheduled = true;
    queue = queue
      .then(() => (opened ? opened.exclusively(round) : round()))
      .catch(fail)
      .then(() => {
        if (scheduled || !copy?.behind) return;
        const canCatchUp = copy.trim();
        if (!canCatchUp) copy = undefined;
      });
  }

  function scheduleIfBehind(): void {
    if (unreadable || copy?.behind) schedule();
  }

  async function closeWhenIdle(): Promise<void> {
    let awaited;
    while (awaited !== queue) {
      awaited = queue;
      await awaited;
    }
    opened?.close();
  }

  return {
    start() {
      // A reset during hydration has started it.
      if (started) return;
      started = true;
      const restoring = (async () => read())().then(scheduleIfBehind, fail);
      queue = Promise.all([restoring, queue]);
    },
    onCommit(commit) {
      if (commit.source === "reset") {
        copy?.stop();
        copy = createStoredCopy(store, cells, limit, true);
        erasing = true;
        started = true;
      } else copy?.record(commit);
      if (!started || !(erasing || copy?.behind)) return;
      // An event does not hold up a save that is about to begin, and what was restored does not hurry one.
      if (commit.order?.pushed) {
        if (!scheduled) pace.later();
      } else if (commit.source !== "restore" || !pace.isWaiting) pace.now();
    },
    onRealId() {
      if (hasRealIds()) schedule();
    },
    stop() {
      started = true;
      pace.stop();
      copy?.stop();
      if (copy?.behind) schedule();
      void closeWhenIdle();
    },
  };
}
