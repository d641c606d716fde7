import { SERVER } from "../../diagnostics/environment";
import type { StoreInstance } from "../../scope/instance";
import type { Scope } from "../../scope/scope";
import { followTabs, withLock } from "./tabs";

/** Web Storage, an unstorage instance, or anything with these three methods, synchronous or not. */
export interface PersistStorage {
  getItem(key: string): unknown;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

/** A function is called in the browser alone, so it may open what a server does not have. */
export type StorageOption = "local" | "session" | PersistStorage | (() => PersistStorage);

export type Awaitable<Value> = Value | PromiseLike<Value>;

/** One store's place in a storage. It deals in text, and knows nothing of models. */
export interface Slot {
  storage: PersistStorage;
  key: string;
  /** False for `sessionStorage`, of which each tab has its own. */
  isSharedByTabs: boolean;
  /** Resolves to nothing when the text is the one that was last written, or marked as seen. */
  readNews(): Awaitable<{ text?: string } | undefined>;
  markSeen(text: string | undefined): void;
  write(text: string): Promise<void>;
  /** Copies `text` to the first backup key that is free, and returns that key. */
  backUp(text: string): Promise<string>;
  /** Removes the text and its backups. */
  erase(): Promise<void>;
  /** Keeps other tabs out between a read and a write. */
  exclusively(task: () => Promise<void>): Promise<void>;
  close(): void;
}

/** Set by `useStoreSession`, which keeps one user's stored copy from the next. Each hangs on its scope. */
export const slotGuards = /* @__PURE__ */ new WeakMap<Scope, (store: StoreInstance, slot: Slot) => Slot>();

export function isPending<Value>(value: Awaitable<Value>): value is PromiseLike<Value> {
  return typeof (value as PromiseLike<Value> | undefined)?.then === "function";
}

/** Stays synchronous for a synchronous storage, so that a store is restored before its first use returns. */
export function andThen<Value, Result>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Result>,
): Awaitable<Result> {
  return isPending(value) ? value.then(next) : next(value);
}

/** A server has no Web Storage that belongs to one visitor. */
export function isAvailable(option: StorageOption): boolean {
  return !SERVER || typeof option !== "string";
}

/** unstorage parses what looks like JSON before it hands it back. */
function toText(item: unknown): string | undefined {
  if (item == null) return;
  return typeof item === "string" ? item : JSON.stringify(item);
}

export function storageOf(option: StorageOption): PersistStorage {
  if (typeof option === "string") return window[`${option}Storage`];
  return typeof option === "function" ? option() : option;
}

/** Throws where the browser forbids storage. `onChange` is called when another tab may have written. */
export function openSlot(option: StorageOption, key: string, onChange: () => void): Slot {
  const storage = storageOf(option);
  const tabs = followTabs(storage, key, onChange);
  const backupKey = (number: number): string => `${key}:backup${number > 1 ? `-${number}` : ""}`;
  let seen: { text?: string; written?: boolean } | undefined;
  let synchronous = true;

  function isSeen(item: unknown, text: string | undefined): boolean {
    if (!seen || text === seen.text) return !!seen;
    // Text that was parsed on its way back has lost its escapes.
    return !!seen.written && typeof item === "object" && text === JSON.stringify(JSON.parse(seen.text!));
  }

  return {
    storage,
    key,
    isSharedByTabs: option !== "session",
    readNews() {
      const reading = storage.getItem(key);
      synchronous &&= !isPending(reading);
      return andThen(reading, (item) => {
        const text = toText(item);
        return isSeen(item, text) ? undefined : { text };
      });
    },
    markSeen(text) {
      seen = { text };
    },
    async write(text) {
      if (text === seen?.text) return;
      const writing = storage.setItem(key, text);
      synchronous &&= !isPending(writing);
      await writing;
      seen = { text, written: true };
      tabs?.announce();
    },
    async backUp(text) {
      for (let number = 1; ; number++) {
        const taken = toText(await storage.getItem(backupKey(number)));
        if (taken === undefined) await storage.setItem(backupKey(number), text);
        if (taken === undefined || taken === text) return backupKey(number);
      }
    },
    async erase() {
      await storage.removeItem(key);
      seen = {};
      tabs?.announce();
      for (let number = 1; (await storage.getItem(backupKey(number))) != null; number++) {
        await storage.removeItem(backupKey(number));
      }
    },
    // Waiting for a lock takes a task, and a page that is closing runs no more of those.
    exclusively: (task) => (synchronous ? task() : withLock(key, task)),
    close: () => tabs?.close(),
  };
}
