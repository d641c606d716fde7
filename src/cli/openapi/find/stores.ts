import type { Note } from "../notes";
import { type Api, isRead, type Operation } from "../operation";
import { keyOf, paramsOf, startsWith } from "../path";
import { isSame, type Schema } from "../schema";
import { Names } from "../words";
import { type ActionContext, planAction } from "./actions";
import { Bodies } from "./bodies";
import { type Collection, findCollections } from "./collections";
import { rowsIn } from "./envelopes";
import { memberNames, nameCollections, nameInResource, nameInStore, storeName, topicsOf } from "./names";
import { placeResource, type Placing } from "./placing";
import { type Options, Place, type Plan, type StorePlan } from "./plan";
import { planResource } from "./resource";
import { findRoutes, isUnderRow, itemOf, type Routes, urlIn } from "./routes";

interface Owner {
  collection: Collection;
  routes: Routes;
  others: Operation[];
}

function groupBy<Item>(items: Item[], keyFor: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyFor(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** Gives each operation that is no route to the nearest collection above it. Returns those that have none. */
function shareOut(operations: Operation[], owners: Owner[]): Operation[] {
  const routed = new Set(owners.flatMap(({ routes }) => Object.values(routes).map((route) => route?.operation)));
  const byPath = new Map<string, Owner>();
  for (const owner of owners) {
    const { rowPath } = owner.collection;
    if (rowPath && rowPath.operations.length > 1) byPath.set(keyOf(rowPath.steps), owner);
  }
  for (const owner of owners) byPath.set(keyOf(owner.collection.steps), owner);
  for (const owner of owners) {
    const { steps, rowPath } = owner.collection;
    if (rowPath && startsWith(rowPath.steps, steps)) byPath.set(keyOf(rowPath.steps), owner);
  }

  const strays: Operation[] = [];
  for (const operation of operations.filter((each) => !routed.has(each))) {
    const { steps } = operation;
    const owner = steps.map((_, cut) => byPath.get(keyOf(steps.slice(0, steps.length - cut)))).find(Boolean);
    (owner?.others ?? strays).push(operation);
  }
  return strays;
}

/** A reply that is the resource's row, or a list of them, goes to its rows. */
function commitToRows({ collection, routes }: Owner, operation: Operation, hasParents: boolean): Options | undefined {
  if (!hasParents || collection.identifier.nested || operation.reply.hasContent !== "always") return;
  const whole = itemOf(collection, routes.get?.operation)?.row ?? collection.reply.row;
  const isOf = (schema: Schema | undefined, row: Schema): boolean => !!schema && isSame(schema, row);
  const commit = { model: "rows", mode: "add" };
  if (isRead(operation) && isOf(rowsIn(operation.reply.schema), collection.reply.row)) return commit;

  const item = itemOf(collection, operation);
  // What a DELETE answers with may be gone.
  if (!isOf(item?.row, whole) || item!.hasMore || operation.method === "DELETE") return;
  return item!.key === undefined ? commit : { ...commit, transform: new Place({ kind: "value", at: [item!.key] }) };
}

function planOwner(name: string, owner: Owner, bodies: Bodies): StorePlan {
  const { collection, routes, others } = owner;
  const { guesses, rowPath, steps, list } = collection;
  const resource = planResource(name, collection, routes, bodies);
  const context: ActionContext = { bodies, guesses, modelNames: memberNames(true) };
  const names = memberNames(true);
  const siblings = groupBy(others, (operation) => keyOf(operation.steps));

  const actions = others.map((operation) => {
    const url = urlIn(collection, operation);
    const rest = operation.steps.slice((isUnderRow(collection, operation.steps) ? rowPath!.steps : steps).length);
    const key = nameInResource(operation, rest, siblings.get(keyOf(operation.steps))!.length === 1, names);
    const hasParents = !resource.options.perParent || paramsOf(resource.url).every((each) => url.includes(`${each}}`));
    const commit = commitToRows(owner, operation, hasParents);
    const action = planAction(key, operation, url, context, commit);
    if (isRead(operation)) return action;
    const invalidates = routes.get && !commit ? ["list", "get"] : ["list"];
    return { ...action, request: { ...action.request, invalidates } };
  });
  return { name, description: list.description, resource, actions, guesses: [...new Set(guesses)] };
}

function planPlainStore(name: string, operations: Operation[], bodies: Bodies): StorePlan {
  const context: ActionContext = { bodies, guesses: [], modelNames: memberNames(false) };
  const names = memberNames(false);
  const actions = operations.map((each) => planAction(nameInStore(each, names), each, each.path, context));
  return { name, actions, guesses: context.guesses };
}

/** Makes a resource of each collection, and a plain store of each tag's other operations. */
export function planStores({ operations, leftOut, mended }: Api, usesPart: Placing["usesPart"]): Plan {
  const notes: Note[] = [];
  const bodies = new Bodies();
  const { owning: collections, added } = findCollections(operations, notes);
  const owners = collections.map((collection): Owner => ({ collection, routes: findRoutes(collection), others: [] }));
  const strays = shareOut(operations, owners);

  const names = new Names();
  const paths = collections.map(({ steps }) => steps);
  const resources = nameCollections(paths, names).map((name, index) => planOwner(name, owners[index]!, bodies));
  const tags = groupBy(strays, ({ tag = "", steps }) => storeName(tag) || storeName(topicsOf(steps)[0] ?? "root"));
  const plain = [...tags].map(([tag, group]) => planPlainStore(names.take(tag, `${tag}Api`), group, bodies));
  const stores = [...resources, ...plain];
  const byPath = (one: Collection, other: Collection): number => (keyOf(one.steps) < keyOf(other.steps) ? -1 : 1);
  for (const collection of added.sort(byPath)) placeResource(collection, { stores, names, bodies, usesPart });
  stores.sort((one, other) => (one.name < other.name ? -1 : 1));
  return { stores, leftOut, mended, plainLists: notes };
}
