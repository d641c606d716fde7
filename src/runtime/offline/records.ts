import { type IDBPDatabase, openDB } from "idb";
import { type PersistStorage, type StorageOption, storageOf } from "../extensions/persist/storage";
import { mapLeaves } from "./entry";

/** Not under the prefix of `persist`, whose keys `resetAllStores` removes. */
export const NAME = "shapestore-queue";

/** An entry is under the number of its slot. */
type Key = number | "head";

export interface Records {
  get(key: Key): Promise<unknown>;
  put(key: Key, record: object): Promise<unknown>;
  delete(key: Key): unknown;
  /** The slots that are in use, where the storage can list its keys. */
  slots?(): Promise<number[]>;
  close?(): void;
}

async function toText(record: object): Promise<string> {
  const files = new Map<unknown, object>();
  const blobs: File[] = [];
  mapLeaves(record, (leaf) => leaf instanceof Blob && blobs.push(leaf as File));
  for (const file of blobs) {
    const bytes = Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte));
    files.set(file, { "~file": btoa(bytes.join("")), name: file.name ?? "blob", type: file.type });
  }
  return JSON.stringify(record, (_, value: unknown) => files.get(value) ?? value);
}

function reviveFile(_: string, value: Record<string, string> | null): unknown {
  if (value?.["~file"] === undefined) return value;
  const bytes = Uint8Array.from(atob(value["~file"]), (character) => character.charCodeAt(0));
  return new File([bytes], value.name!, { type: value.type });
}

/** Web Storage has its keys as its own. */
function slotsIn(storage: Storage): number[] {
  const prefix = `${NAME}:`;
  const names = Object.keys(storage).filter((key) => key.startsWith(prefix));
  return names.map((key) => Number(key.slice(prefix.length))).filter(Number.isInteger);
}

function inTextStorage(storage: PersistStorage): Records {
  const canList = typeof Storage === "function" && storage instanceof Storage;
  return {
    slots: canList ? async () => slotsIn(storage) : undefined,
    async get(key) {
      const item = await storage.getItem(`${NAME}:${key}`);
      try {
        // unstorage has parsed it already.
        return JSON.parse(typeof item === "string" ? item : JSON.stringify(item), reviveFile) as unknown;
      } catch {
        return item;
      }
    },
    put: async (key, record) => storage.setItem(`${NAME}:${key}`, await toText(record)),
    delete: (key) => storage.removeItem(`${NAME}:${key}`),
  };
}

function inIndexedDb(): Records {
  let opened: Promise<IDBPDatabase> | undefined;

  function close(): void {
    void opened?.then(
      (database) => database.close(),
      () => {},
    );
    opened = undefined;
  }
  function open(): Promise<IDBPDatabase> {
    opened ??= openDB(NAME, 1, {
      upgrade: (created) => created.createObjectStore("records"),
      // Another tab wants to upgrade or to delete it, and waits for every connection. The next use opens it anew.
      blocking: close,
      terminated: close,
    });
    return opened;
  }

  return {
    get: async (key) => (await open()).get("records", key),
    put: async (key, record) => (await open()).put("records", record, key),
    delete: async (key) => (await open()).delete("records", key),
    slots: async () => (await (await open()).getAllKeys("records")).filter((key) => typeof key === "number"),
    close,
  };
}

/** Throws where the browser forbids storage. */
export function openRecords(option: StorageOption | undefined): Records {
  // Such a page has no locks, so two tabs would send one write.
  if (globalThis.isSecureContext === false) throw new Error("the page is not served over HTTPS.");
  return option ? inTextStorage(storageOf(option)) : inIndexedDb();
}
