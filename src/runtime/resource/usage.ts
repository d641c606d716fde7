import { nextTick, onScopeDispose, type ShallowRef, shallowRef, triggerRef } from "vue";
import { KEEP_MS } from "../action/cache";
import type { ActionHost } from "../action/context";
import { realId } from "../action/optimistic";
import type { Fields } from "../data/fields";
import { SERVER } from "../diagnostics/environment";
import { confirmedValue } from "../model/cell";
import { commit } from "../model/commit";
import { idKey, type Rows } from "../model/row-index";
import { listOfPage, shown, write } from "./lists";

/** A list's key, or a row's id. */
export type QueryId = { list: string } | { id: unknown };

/** What a view shows: the list or the row last asked for, or any of the rows. */
export type Watched = "list" | "id" | "rows";

interface Entry {
  query: QueryId;
  users: number;
  lastUsed: number;
  /** The cached replies that it made. */
  replies: Set<string>;
}

/** Which of a resource's queries are in use, in one scope. */
export interface Usage {
  entries: Map<string, Entry>;
  /** The rows that came through a query or a create. Rows that were written by hand are not ours to drop. */
  fetched: Set<unknown>;
  /** The views read this. If one runs again when it is triggered, something on screen shows that view. */
  probe: ShallowRef<unknown>;
  watched: Set<Watched>;
  timer?: ReturnType<typeof setTimeout>;
  stopped?: boolean;
  /** Fields that replies had and the shape has not. */
  unknownFields: Set<string>;
}

const USAGE = "shapestore:usage";

export function usageOf(store: ActionHost): Usage {
  const { flags } = store.harlem;
  if (!flags.has(USAGE)) {
    const usage: Usage = {
      entries: new Map(),
      fetched: new Set(),
      probe: shallowRef(),
      watched: new Set(),
      unknownFields: new Set(),
    };
    flags.set(USAGE, usage);
    store.harlem.track(() =>
      onScopeDispose(() => {
        usage.stopped = true;
        clearTimeout(usage.timer);
      }),
    );
    // What hydration brought.
    const lists = Object.keys(shown(store, "$pages", false));
    for (const page of lists) touch(store, { list: listOfPage(page) });
    if (lists.length) {
      for (const row of shown<Rows>(store, "rows", false)) usage.fetched.add(idKey(row[store.cells.rows!.identifier!]));
    }
  }
  return flags.get(USAGE) as Usage;
}

function schedule(store: ActionHost, ms = KEEP_MS): void {
  const usage = usageOf(store);
  if (!SERVER && !usage.stopped) usage.timer ??= setTimeout(() => void sweep(store), ms);
}

/** Counts a query as used now. `users` is 1 when a component takes it up, and -1 when it lets go. */
export function touch(store: ActionHost, query: QueryId, users = 0): Entry {
  const { entries } = usageOf(store);
  const key = "list" in query ? query.list : `#${String(idKey(query.id))}`;
  const entry = entries.get(key) ?? { query, users: 0, lastUsed: 0, replies: new Set() };
  entries.set(key, Object.assign(entry, { users: entry.users + users, lastUsed: Date.now() }));
  schedule(store);
  return entry;
}

/** For a view's resolver to call, so that what the view shows is kept while it is on screen. */
export function noteWatched(store: ActionHost, name: Watched): void {
  const { probe, watched } = usageOf(store);
  watched.add(name);
  void probe.value;
}

/** Drops the queries that nothing has used for five minutes, and the rows that no other query holds. */
async function sweep(store: ActionHost): Promise<void> {
  const usage = usageOf(store);
  usage.watched.clear();
  triggerRef(usage.probe);
  await nextTick();
  if (usage.stopped) return;
  const asked = shown<Fields>(store, "$asked", false);
  for (const name of usage.watched) if (asked[name] !== undefined) touch(store, { [name]: asked[name] } as QueryId);
  usage.timer = undefined;

  const now = Date.now();
  for (const [key, entry] of usage.entries) {
    if (entry.users || now - entry.lastUsed < KEEP_MS) continue;
    usage.entries.delete(key);
    for (const reply of entry.replies) store.replies.delete(reply);
  }

  const pages = Object.entries(confirmedValue(store.cells.$ids!) as Record<string, Rows>);
  const dropped = pages.map(([page]) => page).filter((page) => !usage.entries.has(listOfPage(page)));
  const held = new Set(pages.flatMap(([page, ids]) => (dropped.includes(page) ? [] : ids.map(({ id }) => idKey(id)))));
  for (const { query } of usage.entries.values()) if ("id" in query) held.add(idKey(realId(store, query.id)));
  // A request on its way would have the removal replayed over its reply, so rows wait for a quiet moment.
  const loose = store.open.size || usage.watched.has("rows") ? [] : [...usage.fetched].filter((id) => !held.has(id));
  for (const id of loose) usage.fetched.delete(id);

  const field = store.cells.rows!.identifier!;
  const writes = dropped.flatMap((page) =>
    ["$ids", "$pages"].map((model) => write(store, model, { mode: "remove", value: page })),
  );
  if (loose.length) writes.push(write(store, "rows", { mode: "remove", value: loose.map((id) => ({ [field]: id })) }));
  if (writes.length) commit(store.scope, writes, "cache");
  for (const page of dropped) for (const model of ["$ids", "$pages"]) store.cells[model]!.replaced.delete(page);

  const due = [...usage.entries.values()].filter(({ users }) => !users).map(({ lastUsed }) => lastUsed + KEEP_MS - now);
  if (store.open.size) due.push(10_000);
  if (usage.watched.has("rows")) due.push(KEEP_MS);
  if (due.length) schedule(store, Math.min(...due));
}
