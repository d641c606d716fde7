import type { StoredBase } from "../action/lock";
import type { InternalCall } from "../action/options";
import { type Fields, isList, isPlain, mapFields } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { type ActionError, at } from "../diagnostics/errors";
import type { ActionApiMethod, ApiResponse } from "../http/message";
import { MAX_WAIT } from "../http/retry";
import type { UrlRow } from "../http/url";
import { idKey } from "../model/identifier";
import type { OptimisticScope } from "../optimistic/context";
import { realId, TEMPORARY_ID } from "../optimistic/temporary-ids";
import type { QueuedWriteStatus } from "./types";

// What is stored. docs/reference/stored-formats.md describes it, and every later release must read it.

export const FORMAT = 2;

/** How many writes a queue holds, of all users together. */
export const LIMIT = 10_000;

/** One write. It holds JSON and files, and no credentials. */
export interface Entry {
  format?: number;
  id: string;
  /** Absent in an app that gives no `user`. */
  user?: string;
  store: string;
  action: string;
  params: Fields;

  method: ActionApiMethod;
  url: string;
  query: Fields;
  headers: Record<string, string>;
  body?: unknown;
  /** The body in its envelope, where the resource has one. */
  wrapped?: unknown;
  /** The body is the list of the parts of a `FormData`. */
  formData?: boolean;
  options: Pick<InternalCall, "credentials" | "queryFormat" | "timeout" | "emptied" | "loadsFirst">;
  /** The idempotency header, and its value. */
  keyHeader?: string;
  key: string;
  /** For how many milliseconds the server remembers it. */
  keyLifetime?: number;
  /** Under `locking`: the row that it stands on. */
  base?: StoredBase;
  /** It takes code of its store to send it. */
  needsStore?: boolean;

  urlRow?: UrlRow;
  /** Where a reply has the row's id. */
  idPath: string[];
  /** The list that a create was made in. */
  list?: string;
  /** The ids of the rows that it adds, temporary or made by the app. */
  creates: unknown[];
  /** The ids that it names of rows that were not created yet, as text. */
  needs: string[];

  status: QueuedWriteStatus;
  error?: Pick<ActionError, "message" | "status" | "statusText" | "data">;
  tries: number;
  retryAt?: number;
  /** The server has asked for that wait, so only `flush` cuts it short. */
  askedToWait?: boolean;
  /** An attempt may have been applied. */
  reached?: boolean;
  /** When the first such attempt left. */
  sentAt?: number;
  /** How often the server's answer left its fate open: a 5xx, or that it is still in progress. */
  doubts?: number;
  /** The success of a create, in which only its store can find the id. */
  reply?: ApiResponse;
}

/** The one record about the queue as a whole. */
export interface Head {
  format: number;
  /** New with each change, so that a tab can tell whether it has missed one. */
  revision?: string;
  /** The first slot after the last entry. */
  end: number;
  /** Who signed in last, in any tab. */
  user?: string;
  /** The latest temporary ids that got a real one, for a tab that has not heard of it yet. */
  ids: [temporary: unknown, real: unknown][];
}

export function emptyHead(): Head {
  return { format: FORMAT, end: 0, ids: [] };
}

/** True for a write that is not sent again until the app retries it. */
export function hasStopped({ status }: Entry): boolean {
  return status === "failed" || status === "unsure";
}

/** Format 1 does not say when a key first left, so its age counts from the next attempt. */
function fromFormat1(entry: Entry): Entry {
  // The queue's own waits are never longer.
  const askedToWait = !!entry.error?.status && entry.retryAt! - Date.now() > MAX_WAIT;
  return { ...entry, format: FORMAT, askedToWait };
}

/** What a slot holds. One that cannot be read gets a stand-in without a format, which is never stored or sent. */
export function readEntry(record: unknown, slot: number): Entry {
  const entry = Object(record) as Entry;
  const isReadable =
    [1, FORMAT].includes(entry.format!) &&
    ["queued", "sending", "failed", "unsure"].includes(entry.status) &&
    [entry.id, entry.store, entry.method, entry.url].every((field) => typeof field === "string") &&
    [entry.params, entry.query, entry.headers, entry.options].every(isPlain) &&
    [entry.idPath, entry.creates, entry.needs].every(isList);
  if (isReadable) return entry.format === 1 ? fromFormat1(entry) : entry;
  const advice = EXPLAINS && "It is damaged, or from a later release. It stays until it is discarded.";
  const error = { message: at("offline", `entry ${slot} cannot be read.`, advice) };
  return { id: `${slot}`, store: "", action: "", params: {}, creates: [], needs: [], status: "failed", error } as never;
}

export function mapLeaves<Value>(value: Value, map: (leaf: unknown) => unknown): Value;
export function mapLeaves(value: unknown, map: (leaf: unknown) => unknown): unknown {
  const below = (item: unknown): unknown => mapLeaves(item, map);
  if (isList(value)) return value.map(below);
  return isPlain(value) ? mapFields(value, below) : map(value);
}

/** Puts in the real ids that are known by now. A text may hold one among other things, as a link to a row does. */
export function withKnownIds(scope: OptimisticScope, entry: Entry): Entry {
  const { url, params, query, headers, body, wrapped, urlRow, needs } = entry;
  const inText = (text: string, spell: (id: string) => string = String): string =>
    text.replace(TEMPORARY_ID, (id) => spell(realId(scope, id) as string));
  function inLeaf(leaf: unknown): unknown {
    if (typeof leaf === "string") return inText(leaf);
    const id = realId(scope, leaf);
    return typeof id === "bigint" ? idKey(id) : id;
  }
  return {
    ...entry,
    ...mapLeaves({ params, query, headers, body, wrapped, urlRow }, inLeaf),
    url: inText(url, encodeURIComponent),
    needs: needs.filter((id) => realId(scope, id) === id),
  };
}

/** Insecure pages have no `randomUUID`, and store no queue. */
export function randomId(): string {
  return crypto.randomUUID?.() ?? `${Math.random()}`;
}
