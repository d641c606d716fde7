import type { Fields } from "../../data/fields";
import { messageOf } from "../../diagnostics/errors";
import type { Cell } from "../../model/cell";
import type { Commit } from "../../model/commit";
import type { StoreInstance } from "../../scope/instance";
import { PREFIX } from "./keys";
import { andThen, type Awaitable, openSlot, type Slot, type StorageOption } from "./storage";
import { createStoredCopy, type StoredCopy } from "./stored-copy";
import { NewerData, writeStored } from "./stored-form";
import { type Migrate, noModels, readModels } from "./stored-models";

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

interface SyncOptions {
  storage: StorageOption;
  version: number;
  migrate?: Migrate;
  report(text: string, cause: unknown): void;
}

interface Sync {
  /** Restores, at once if the storage is synchronous. */
  start(): void;
  onCommit(commit: Commit): void;
  /** Stops following other tabs, once what is unsaved has been written. */
  stop(): void;
}

export function createSync(store: StoreInstance, cells: Record<string, Cell>, options: SyncOptions): Sync {
  const { version, migrate, report } = options;
  const { number: format = 1, upgrade } = store.storedFormat ?? {};
  /** Absent once a storage that was never read has missed too much. */
  let copy: StoredCopy | undefined = createStoredCopy(store, cells);
  let opened: Slot | undefined;
  /** Stored text that must have a backup before anything is written over it. `live`: an open tab wrote it. */
  let unreadable: { text: string; problem: Error; live: boolean } | undefined;
  let step: Step = "read";
  /** The failure that was last reported. A broken storage is reported once, not at each key press. */
  let reported: Step | undefined;
  let started = false;
  let erasing = false;
  let scheduled = false;
  let queue: Promise<unknown> = Promise.resolve();

  function slot(): Slot {
    opened ??= openSlot(options.storage, PREFIX + store.name, schedule);
    return opened;
  }
  const cannotRead = (problem: Error, advice: string): void =>
    report(`the stored state cannot be read: ${problem.message}\n${advice}`, problem);

  function fail(error: unknown): void {
    const [what, advice] = FAILURES[step];
    if (reported !== step) report(`${what}: ${messageOf(error)}\n${advice}`, error);
    reported = step;
  }

  function read(): Awaitable<void> {
    step = "read";
    return andThen(slot().readNews(), (news) => {
      if (!news || erasing) return;
      const { text } = news;
      return andThen(
        text === undefined ? noModels() : readModels(text, cells, { format, version, migrate, upgrade }),
        (stored) => {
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
        },
      );
    });
  }

  function writeModels(models: Fields): Promise<void> {
    step = "encode";
    const text = writeStored({ format, version }, models);
    step = "write";
    return slot().write(text);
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
    if (erasing || !copy?.behind) return;
    await copy.save(writeModels);
    reported = undefined;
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
    if (copy) await andThen(read(), write);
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
        copy = createStoredCopy(store, cells, true);
        erasing = true;
        started = true;
      } else copy?.record(commit);
      if (started && (erasing || copy?.behind)) schedule();
    },
    stop() {
      started = true;
      if (copy?.behind) schedule();
      void closeWhenIdle();
    },
  };
}
