import type { ActionStore } from "../../action/context";
import type { Call } from "../../action/options";
import { copy } from "../../data/immutable";
import { DEV } from "../../diagnostics/environment";
import { at } from "../../diagnostics/errors";
import type { StoreInstance } from "../../scope/instance";
import type { ResourceOptions } from "../options/options";
import { Freshness } from "./freshness";
import { Echoes } from "./identity/echoes";
import { Identity } from "./identity/identity";
import { Lists } from "./lists/lists";
import type { List } from "./lists/membership";
import { RecentWrites } from "./lists/recent-writes";
import { Refetches } from "./lists/refetches";
import type { Owner } from "./owner";
import { Eviction } from "./retention/eviction";
import { Retention } from "./retention/retention";
import { type Tables, tablesOf } from "./tables/tables";
import { Warnings } from "./warnings";

/** One resource in one scope: its four models, and the owners of what need not outlive the page. */
export interface ResourceCache extends Tables {
  readonly identity: Identity;
  readonly echoes: Echoes;
  readonly freshness: Freshness;
  readonly writes: RecentWrites;
  readonly lists: Lists;
  readonly refetches: Refetches;
  readonly retention: Retention;
  readonly warnings?: Warnings;
  /** All of the above. */
  readonly owners: readonly Owner[];
  readonly eviction: Eviction;
}

export function createCache(store: StoreInstance, options: ResourceOptions): ResourceCache {
  const tables = tablesOf(store, options);
  const identity = new Identity(tables);
  const writes = new RecentWrites(tables);
  const owners = {
    identity,
    echoes: new Echoes(tables, identity),
    freshness: new Freshness(tables),
    writes,
    lists: new Lists(tables, identity, writes),
    refetches: new Refetches(tables),
    retention: new Retention(tables, () => eviction.schedule()),
    ...(DEV && { warnings: new Warnings(tables) }),
  };
  const parts = { ...tables, ...owners, owners: Object.values(owners) };
  const eviction: Eviction = new Eviction(parts);
  return { ...parts, eviction };
}

/** Nothing for a store that is no resource. */
export function findCache(store: ActionStore): ResourceCache | undefined {
  return (store as StoreInstance).extensions.resource as ResourceCache | undefined;
}

export function cacheOf(store: ActionStore): ResourceCache {
  const cache = findCache(store);
  if (cache) return cache;
  throw new TypeError(at(store.name, "this store is no resource. Make it with createResource, or use useStoreQuery."));
}

export function resetOwners({ owners }: ResourceCache): void {
  for (const owner of owners) owner.reset();
}

/** The list that a call asks for, counted as used now. */
export function openList({ lists, retention }: ResourceCache, call: Call): List {
  const name = lists.nameOf(call);
  const { params, query, body, headers } = call;
  retention.useList(name.key, DEV ? copy({ params, query, body, headers }) : undefined);
  return lists.open(name);
}
