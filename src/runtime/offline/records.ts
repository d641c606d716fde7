import { openDB } from "idb";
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

function inTextStorage(storage: PersistStorage): Records {
  return {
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

/** Rejects where the browser forbids storage. */
export async function openRecords(option: StorageOption | undefined): Promise<Records> {
  // Such a page has no locks, so two tabs would send one write.
  if (globalThis.isSecureContext === false) throw new Error("the page is not served over HTTPS.");
  if (option) return inTextStorage(storageOf(option));
  const database = await openDB(NAME, 1, { upgrade: (created) => created.createObjectStore("records") });
  return {
    get: (key) => database.get("records", key),
    put: (key, record) => database.put("records", record, key),
    delete: (key) => database.delete("records", key),
  };
}
