import type { Operation } from "../operation";
import { isParam, nameAfterOwner, paramsOf, renameParams, startsWith } from "../path";
import { fieldsOf, isRow, isSame, resolve, type Schema, typeOf } from "../schema";
import { Names } from "../words";
import { byMethod } from "./candidates";
import type { Collection } from "./collections";
import { findItem, findWrap, isAboutTheReply, isLike, type ItemReply, rowsIn, singleOf } from "./envelopes";
import { identifierIn } from "./identifier";
import { findPutBody } from "./put";

// Which operation is which action of a resource, and at what URL.

export const ROUTE_NAMES = ["list", "get", "create", "update", "replace", "delete"] as const;
export type RouteName = (typeof ROUTE_NAMES)[number];

export interface Route {
  operation: Operation;
  url: string;
  /** The query parameters that `url` has. */
  without?: string[];
}

export type Routes = Partial<Record<RouteName, Route>> & { list: Route };

/** The names of a collection's parents. `id` is taken, since it is the row's. */
function parentNames({ list }: Collection): string[] {
  const given = paramsOf(list.path);
  const names = new Names(["id", ...given]);
  return given.map((name, index) => (name === "id" ? names.take(nameAfterOwner(list.path, index)) : name));
}

/** `/v1/shelves/{shelf}/books/{book}` is `/v1/{+id}`, where a row's key is its path. */
function withPathKey(url: string): string {
  const [row, ...rest] = url.split("{id}");
  return `${row!.replace(/(?:[^/{}]+\/\{[^{}]+\}\/)*[^/{}]+\/$/, "")}{+id}${rest.join("")}`;
}

/** A list may itself be under the path of a row, as `/teams/{id}/teams` is. That parameter is then its parent. */
export function isUnderRow({ steps: own, rowPath }: Collection, steps: string[]): boolean {
  const isUnderParent = startsWith(own, rowPath?.steps) && startsWith(steps, own);
  return startsWith(steps, rowPath?.steps) && !isUnderParent;
}

/** An operation's path, with the parameters named as in all actions of its resource. */
export function urlIn(collection: Collection, { path, steps }: Operation): string {
  const { rowPath, identifier } = collection;
  const isOfRow = isUnderRow(collection, steps);
  const rowParams = paramsOf(rowPath?.operations[0]!.path ?? "").length;
  const parents = parentNames(collection);
  const key = identifier.fields ?? ["id"];
  const known = isOfRow ? [...parents.slice(0, rowParams - key.length), ...key] : parents;
  const names = new Names([...known, "id"]);
  const url = renameParams(path, (name, index) => known[index] ?? names.take(name, nameAfterOwner(path, index)));
  if (!isOfRow || identifier.fields || url.includes("{+id}")) return url;
  if (identifier.isPath) return withPathKey(url);
  return identifier.field === "path" ? url.replace("{id}", "{+id}") : url;
}

/** PostgREST has a filter for each column, beside `select` and `order`. */
export function filtersByOperator({ list, reply, rowPath }: Collection): boolean {
  const names = new Set(list.query.map(({ name }) => name));
  return !rowPath && ["select", "order", ...fieldsOf(reply.row).keys()].every((name) => names.has(name));
}

/** The routes of an API that names a row in the query: `?id=eq.7`, or `?id=7`. */
function routesByQuery(collection: Collection): Partial<Routes> {
  const { operations, identifier, list, reply } = collection;
  const hasOperator = filtersByOperator(collection);
  const key = identifier.fields ?? [identifier.field];
  const filterBy = (field: string): string =>
    `${encodeURIComponent(field)}=${hasOperator ? "eq." : ""}{${identifier.fields ? field : "id"}}`;
  const search = key.map(filterBy).join("&");
  function route(operation: Operation | undefined): Route | undefined {
    const takes = (field: string): boolean =>
      !!operation?.query.some(({ name, schema }) => name === field && resolve(schema).kind !== "array");
    if (!operation || !key.every(takes)) return;
    const url = urlIn(collection, operation);
    const filters = [...fieldsOf(reply.row).keys(), "order", "offset", "limit"];
    const without = hasOperator ? filters : key;
    return { operation, url: `${url}${url.includes("?") ? "&" : "?"}${search}`, without };
  }
  return {
    get: hasOperator ? route(list) : undefined,
    update: route(withObjectBody(byMethod(operations, "PATCH"))),
    replace: route(withObjectBody(byMethod(operations, "PUT"))),
    delete: route(byMethod(operations, "DELETE")),
  };
}

/** A body that is not described may be the row. A list or a file is not. */
function withObjectBody(operation: Operation | undefined): Operation | undefined {
  const schema = singleOf(operation?.body?.schema);
  if (!schema) return /json|form/.test(operation?.body?.mediaType ?? "") ? operation : undefined;
  return isRow(schema) || ["object", "unknown"].includes(resolve(schema).kind) ? operation : undefined;
}

function bareBody({ body }: Operation, row: Schema): Schema | undefined {
  const key = findWrap(body?.schema, row);
  return key ? fieldsOf(body!.schema).get(key)!.schema : body?.schema;
}

export function itemOf({ reply, noun }: Collection, operation: Operation | undefined): ItemReply | undefined {
  return operation && findItem(operation, reply.row, noun);
}

/** A body like `{ "data": […] }` is of several rows, where a row itself has no such list. */
function takesSeveralRows({ body }: Operation, row: Schema): boolean {
  const fields = [...fieldsOf(singleOf(body?.schema))];
  const isOfRow = fields.some(([name, { schema }]) => {
    const own = fieldsOf(row).get(name);
    return !!own && !(rowsIn(schema) && isLike(rowsIn(schema), row) && typeOf(own.schema) !== "array");
  });
  const isBatch = (schema: Schema): boolean => !!rowsIn(schema) && (fields.length === 1 || isLike(rowsIn(schema), row));
  return !isOfRow && fields.some(([, { schema }]) => isBatch(schema));
}

/**
 * Beside a PUT of the row, a PATCH may do one job of its own, like setting a secret. As `update` it would drop every
 * other field without a word.
 */
function hasJobOfItsOwn(patch: Operation, put: Operation | undefined, row: Schema, canLoad: boolean): boolean {
  const whole = put && bareBody(put, row);
  const changed = [...fieldsOf(bareBody(patch, row)).keys()];
  if (!whole || !isLike(whole, row) || !changed.length) return false;
  const others = [...fieldsOf(whole).keys()].filter((name) => name !== "id");
  const shared = changed.filter((name) => others.includes(name) || fieldsOf(row).has(name));
  const isNarrow = changed.length === 1 ? others.length > 1 : shared.length < others.length / 2;
  return !shared.length || (isNarrow && canLoad && !findPutBody(whole, row).fault);
}

/** A `get` answers with the row, or does not say with what. */
function findGet(collection: Collection): Operation | undefined {
  const get = byMethod(collection.rowPath?.operations, "GET");
  if (!get || get.reply.hasContent === "never") return;
  const item = itemOf(collection, get);
  if (item) return identifierIn(item.row, collection.identifier) ? get : undefined;
  const { schema, accept } = get.reply;
  const isJson = !accept || accept.includes("json");
  return isJson && (!schema || ["unknown", "object"].includes(resolve(schema).kind)) ? get : undefined;
}

/** A receipt has an id, a count or a message, and none of the row's names for something else. */
function isRowOrReceipt(reply: Schema, row: Schema, { identifier }: Collection): boolean {
  const fields = [...fieldsOf(reply)].map(([name, { schema }]) => ({ name, type: typeOf(schema) }));
  const known = fieldsOf(row);
  const clashes = fields.some(({ name, type }) => {
    const other = known.has(name) ? typeOf(known.get(name)!.schema) : "unknown";
    return type !== other && ![type, other].includes("unknown");
  });
  const holdsMore = fields.some(
    ({ name }) => !known.has(name) && isRow(fieldsOf(reply).get(name)!.schema) && !isAboutTheReply(name),
  );
  return !clashes && (!holdsMore || !!identifierIn(reply, identifier));
}

/** A write's reply is taken for the row, so one that says more would lose that. */
function answersWithRow(collection: Collection, operation: Operation, get: Operation | undefined): boolean {
  const { schema } = operation.reply;
  if (schema && resolve(schema).kind === "array") return filtersByOperator(collection);
  const item = itemOf(collection, operation);
  const read = itemOf(collection, get);
  if (item?.key === undefined) return !item || isRowOrReceipt(item.row, read?.row ?? collection.reply.row, collection);
  if (read?.key !== undefined) return item.key === read.key;
  return !item.hasMore && !fieldsOf(read?.row).has(item.key);
}

export function findRoutes(collection: Collection): Routes {
  const { list, operations, rowPath, reply, identifier, steps } = collection;
  const route = (operation?: Operation): Route | undefined =>
    operation && { operation, url: urlIn(collection, operation) };
  const get = findGet(collection);
  const whole = itemOf(collection, get)?.row ?? reply.row;
  const write = (operation?: Operation): Operation | undefined =>
    operation && answersWithRow(collection, operation, get) && !takesSeveralRows(operation, whole)
      ? withObjectBody(operation)
      : undefined;
  const sendsRow = (operation?: Operation): Operation | undefined =>
    operation && isLike(bareBody(operation, reply.row), reply.row) ? write(operation) : undefined;
  const namingRowInBody = (operation?: Operation): Operation | undefined =>
    operation && !identifier.fields && fieldsOf(bareBody(operation, reply.row)).has(identifier.field)
      ? sendsRow(operation)
      : undefined;

  const byQuery = rowPath || isParam(steps.at(-1)) ? {} : routesByQuery(collection);
  const [post, put] = [byMethod(operations, "POST"), byMethod(operations, "PUT")];
  const postToRow = sendsRow(byMethod(rowPath?.operations, "POST"));
  const editsAtRow = rowPath?.operations.some(({ method }) => method === "PUT" || method === "PATCH");
  // A few APIs have the two methods the other way round.
  const createsByPut = !post && (!!postToRow || /^(?:create|add|new)/i.test(put?.id ?? put?.description ?? ""));
  // A POST that takes the row's own schema may clear what it is not sent.
  const editByPost = editsAtRow ? undefined : postToRow;
  const postsWholeRow = !!editByPost && isSame(bareBody(editByPost, reply.row)!, whole);
  const putToRow = write(byMethod(rowPath?.operations, "PUT"));
  const patchToRow = write(byMethod(rowPath?.operations, "PATCH"));
  const isPatchAnAction = !!patchToRow && hasJobOfItsOwn(patchToRow, putToRow, whole, !!get);
  if (isPatchAnAction) {
    collection.guesses.push(`${patchToRow.label} takes little of a row, and is an action of its own`);
  }
  if (post && takesSeveralRows(post, whole)) {
    collection.guesses.push(`${post.label} takes several rows, and is an action of its own`);
  }
  const replace =
    route(putToRow) ??
    byQuery.replace ??
    route(postsWholeRow ? editByPost : undefined) ??
    route(createsByPut ? undefined : namingRowInBody(put));
  const update =
    route(isPatchAnAction ? undefined : patchToRow) ??
    byQuery.update ??
    route(namingRowInBody(byMethod(operations, "PATCH"))) ??
    route(postsWholeRow ? undefined : editByPost);
  return {
    list: route(list)!,
    get: route(get) ?? byQuery.get,
    create: route(createsByPut ? sendsRow(put) : write(post)),
    update,
    replace,
    delete: route(byMethod(rowPath?.operations, "DELETE")) ?? byQuery.delete,
  };
}
