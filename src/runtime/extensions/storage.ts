import { SERVER } from "../diagnostics/environment";

/** Web Storage, an unstorage instance, or anything with these three methods, synchronous or not. */
export interface PersistStorage {
  getItem(key: string): unknown;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

/** A function is called in the browser alone, so it may open what a server does not have. */
export type StorageOption = "local" | "session" | PersistStorage | (() => PersistStorage);

/** Throws where the browser forbids storage. Returns nothing where there is none. */
export function openStorage(option: StorageOption): PersistStorage | undefined {
  if (typeof option === "string") return SERVER ? undefined : window[`${option}Storage`];
  return typeof option === "function" ? option() : option;
}

/** Stays synchronous for a synchronous storage, so that a store is restored before its first use returns. */
export function andThen<Value, Result>(
  value: Value | Promise<Value>,
  next: (value: Value) => Result,
): Result | Promise<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** unstorage parses what looks like JSON before it hands it back. */
export function readText(storage: PersistStorage, key: string): string | undefined | Promise<string | undefined> {
  return andThen(storage.getItem(key), (item) =>
    item == null ? undefined : typeof item === "string" ? item : JSON.stringify(item),
  );
}

const backupKey = (key: string, number: number): string => `${key}:backup${number > 1 ? `-${number}` : ""}`;

/** Copies `text` to the first backup key that is free, and returns that key. */
export async function backUp(storage: PersistStorage, key: string, text: string): Promise<string> {
  for (let number = 1; ; number++) {
    const taken = await readText(storage, backupKey(key, number));
    if (taken === undefined) await storage.setItem(backupKey(key, number), text);
    if (taken === undefined || taken === text) return backupKey(key, number);
  }
}

export async function removeBackups(storage: PersistStorage, key: string): Promise<void> {
  for (let number = 1; (await readText(storage, backupKey(key, number))) !== undefined; number++)
    await storage.removeItem(backupKey(key, number));
}

export interface Tabs {
  announce(): void;
  close(): void;
}

/** Web Storage tells other tabs of a write by itself. For any other storage, a channel does. */
export function followTabs(storage: PersistStorage, key: string, onChange: () => void): Tabs | undefined {
  if (SERVER) return;
  if (storage instanceof Storage) {
    const listener = (event: StorageEvent): void =>
      void (event.storageArea === storage && (event.key ?? key) === key && onChange());
    window.addEventListener("storage", listener);
    return { announce() {}, close: () => window.removeEventListener("storage", listener) };
  }
  const channel = new BroadcastChannel(key);
  channel.onmessage = onChange;
  return { announce: () => channel.postMessage(0), close: () => channel.close() };
}
