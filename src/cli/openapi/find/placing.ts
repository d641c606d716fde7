import { isRead } from "../operation";
import { startsWith } from "../path";
import { Names } from "../words";
import type { Bodies } from "./bodies";
import type { Collection } from "./collections";
import { nameCollections, storeName } from "./names";
import type { ActionPlan, StorePlan } from "./plan";
import { planResource } from "./resource";
import { findRoutes, ROUTE_NAMES } from "./routes";

// An added resource takes no operation from another store, and no name. So a call that an app has written against a
// plain action goes on working when the command learns to see a collection there.

export interface Placing {
  stores: StorePlan[];
  names: Names;
  bodies: Bodies;
  /** Whether the app's own file makes this store from its part, so that it must stay a plain store. */
  usesPart(store: string): boolean;
}

const RESERVED: readonly string[] = [...ROUTE_NAMES, "rows"];

function canBecomeResource({ name, resource, actions }: StorePlan, { usesPart }: Placing): boolean {
  const names = actions.flatMap((action) => [action.name, action.model?.name ?? ""]);
  return !resource && !usesPart(name) && !names.some((each) => RESERVED.includes(each));
}

/** The store that the collection's operations are in already, where it can be the resource too. */
function hostOf({ steps, list }: Collection, ownName: string, placing: Placing): StorePlan | undefined {
  const { stores } = placing;
  const listing = stores.find(({ resource }) => resource?.routes.get("list") === list);
  const hasOperations = ({ actions }: StorePlan): boolean =>
    actions.some(({ operation }) => startsWith(operation.steps, steps));
  return (
    listing ??
    stores.find((store) => store.name === ownName && hasOperations(store) && canBecomeResource(store, placing))
  );
}

/** A write of the collection makes its lists and rows stale, whichever action sends it. */
function invalidating(action: ActionPlan, { steps, list }: Collection, reads: string[]): ActionPlan {
  const { operation, request } = action;
  const isWrite = !isRead(operation) && operation.label !== list.label && startsWith(operation.steps, steps);
  return isWrite ? { ...action, request: { ...request, invalidates: reads } } : action;
}

/** Adds the resource of a collection to the stores, or makes it of the store that has its name. */
export function placeResource(collection: Collection, placing: Placing): void {
  const { stores, names, bodies } = placing;
  const [ownName] = nameCollections([collection.steps], new Names()) as [string];
  const host = hostOf(collection, ownName, placing);
  const isOfPlainStore = stores.some(({ name, resource }) => name === ownName && !resource);
  const newName = (): string =>
    isOfPlainStore ? names.take(storeName(ownName, "resource")) : nameCollections([collection.steps], names)[0]!;
  const name = host?.name ?? newName();

  const resource = planResource(name, collection, findRoutes(collection), bodies);
  const reads = ["list", "get"].filter((route) => resource.routes.has(route));
  const actions = host?.actions.map((action) => invalidating(action, collection, reads)) ?? [];
  const guesses = [...new Set([...collection.guesses, ...(host?.resource ? [] : (host?.guesses ?? []))])];
  const store = { name, description: collection.list.description, resource, actions, guesses };
  if (host) stores[stores.indexOf(host)] = store;
  else stores.push(store);
}
