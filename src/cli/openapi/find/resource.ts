import { paramsOf } from "../path";
import { isSame, resolve, type Schema } from "../schema";
import { squash } from "../words";
import type { Bodies } from "./bodies";
import type { Collection } from "./collections";
import { describeIdentifier, type Identifier } from "./identifier";
import { findInputs, type Inputs } from "./inputs";
import { findPaging, type Paging, warnOfPages } from "./paging";
import { Input, type Options, Place, placeOf, RuntimeCall, Shape, type StorePlan, type Value } from "./plan";
import { requestOptions } from "./request";
import { filtersByOperator, itemOf, type Route, ROUTE_NAMES, type RouteName, type Routes } from "./routes";
import { findRows } from "./rows";

const METHODS = { list: "GET", get: "GET", create: "POST", update: "PATCH", replace: "PUT", delete: "DELETE" };

const PREFERENCES: Partial<Record<RouteName, string>> = {
  list: "count=exact",
  create: "return=representation",
  update: "return=representation",
};

const shapeOf = (schema: Schema | undefined): Shape | undefined => schema && new Shape(schema);

const inputOf = (schema: Schema | undefined): Input | undefined => schema && new Input(schema);

function unlessEmpty(options: Options): Options | undefined {
  return Object.values(options).some((value) => value !== undefined) ? options : undefined;
}

/** What a row's URL has after its collection's. */
function keySteps({ fields = ["id"] }: Identifier): string {
  return fields.map((field) => `/{${field}}`).join("");
}

/** Where the runtime sends an action that has no URL of its own. */
function defaultUrl(name: RouteName, url: string, { identifier }: Collection): string {
  return name === "list" || name === "create" ? url : url.replace(/(\/?)(\?.*)?$/, `${keySteps(identifier)}$1$2`);
}

/** The URL from which most of the others follow. */
function mainUrl({ list, get, update, create, delete: remove }: Routes, { steps, identifier }: Collection): string {
  const isOwnPath = list.operation.steps.length === steps.length;
  const rowUrl = (get ?? update ?? remove)?.url;
  const endsInKey = rowUrl?.replace(/\/$/, "").endsWith(keySteps(identifier));
  const aboveRow = endsInKey ? rowUrl!.replace(keySteps(identifier), "") : undefined;
  return isOwnPath ? list.url : (create?.url ?? aboveRow ?? list.url);
}

/** PostgREST answers a write with its row, and counts a list, only when it is asked to. */
function preference(name: RouteName, { operation }: Route): string | undefined {
  const schema = operation.headers.find((header) => header.name.toLowerCase() === "prefer")?.schema;
  const offered = schema && resolve(schema);
  const wanted = PREFERENCES[name];
  return offered?.kind === "enum" && offered.values.includes(wanted!) ? wanted : undefined;
}

/** The query parameter in which a PATCH names the fields that it changes. */
function maskOf({ operation }: Route): string | undefined {
  const isMask = (name: string): boolean => /^(?:update|field)mask(?:(?:field)?paths)?$/.test(squash(name));
  return operation.method === "PATCH" ? operation.query.find(({ name }) => isMask(name))?.name : undefined;
}

function ifMatchOf(route: Route | undefined): string | undefined {
  return route?.operation.headers.find(({ name }) => name.toLowerCase() === "if-match")?.name;
}

/** Without a `get`, no reply gives the ETag of a row that a list has brought. */
function isLocked({ get, update, replace, delete: remove }: Routes): boolean {
  return !!get && [update, replace, remove].some(ifMatchOf);
}

interface Parts {
  locks: boolean;
  collection: Collection;
  url: string;
  inputs: Inputs;
  paging?: Paging;
  bodies: Bodies;
}

/** What differs from the runtime's default for this action. */
function routeOptions(name: RouteName, route: Route | undefined, parts: Parts): Value | undefined {
  if (!route) return false;
  const { collection, url, inputs, paging, bodies, locks } = parts;
  const { operation, without } = route;
  const { guesses } = collection;
  const mask = name === "update" ? maskOf(route) : undefined;
  if (mask) guesses.push(`update names the fields that it sends in "${mask}", spelt as in the body`);
  const isRowWrite = ["update", "replace", "delete"].includes(name);
  const request = requestOptions(operation, {
    given: [mask, locks && isRowWrite ? ifMatchOf(route) : undefined].filter((each) => each !== undefined),
    without,
    guesses,
    paging: name === "list" ? paging?.schemas : undefined,
  });
  const prefer = filtersByOperator(collection) ? preference(name, route) : undefined;
  const hasOwnInput = name === "replace" && inputs.create && !isSame(inputs.create, inputs.replace!);
  const deletion = name === "delete" ? operation.body?.schema : undefined;
  return unlessEmpty({
    method: operation.method === METHODS[name] ? undefined : operation.method,
    url: route.url === defaultUrl(name, url, collection) ? undefined : route.url,
    input: hasOwnInput ? inputOf(inputs.replace) : shapeOf(deletion && bodies.of(deletion)),
    fromRow: name === "update" ? inputs.fromRow : undefined,
    mask,
    inBody: operation.inBody,
    ...request,
    headers: prefer ? { ...(request.headers as Options), prefer } : request.headers,
  });
}

function unwrapOf(collection: Collection, { get, create, update, replace }: Routes): Options | undefined {
  const { keys, isCertain } = collection.reply;
  const items = [get, create, update, replace].map((route) => itemOf(collection, route?.operation)?.key);
  const item = filtersByOperator(collection) ? undefined : items.find((key) => key !== undefined);
  const { field, nested: from, isInLink } = collection.identifier;
  if (from) {
    return {
      list: new Place({ kind: "rows", at: keys, field, from, isInLink }),
      item: new Place({ kind: "row", at: item === undefined ? [] : [item], field, from, isInLink }),
    };
  }
  const list = isCertain ? placeOf(keys) : new Place({ kind: "value", at: keys, optional: "list" });
  return unlessEmpty({ list: keys.length ? list : undefined, item: item === undefined ? item : placeOf([item]) });
}

function pagingOf(collection: Collection, routes: Routes): Paging | undefined {
  const { list, reply, guesses } = collection;
  const paging = findPaging(list, reply);
  const guess = paging?.guess ?? warnOfPages(list);
  if (guess) guesses.push(guess);
  const isCounted = filtersByOperator(collection) && preference("list", routes.list);
  return paging && isCounted
    ? { ...paging, options: { ...paging.options, total: { header: "content-range" } } }
    : paging;
}

/** The options of `createResource` for a collection. */
export function planResource(
  name: string,
  collection: Collection,
  found: Routes,
  bodies: Bodies,
): NonNullable<StorePlan["resource"]> {
  const { identifier, guesses } = collection;
  if (identifier.isGuess) guesses.push(describeIdentifier(identifier));
  if (filtersByOperator(collection)) guesses.push("PostgREST's filters, and null in the columns that are not required");
  const rows = findRows(collection, found, name);
  const inputs = findInputs(collection, found, rows, bodies);
  const routes = { ...found, update: inputs.updatesByPut ? found.replace : found.update };
  const url = mainUrl(routes, collection);
  const paging = pagingOf(collection, routes);

  const parents = paramsOf(url);
  const hasParents = (route: Route | undefined): boolean =>
    !route || parents.every((parent) => paramsOf(route.url).includes(parent));
  const locks = isLocked(routes);
  if (locks) guesses.push("writes send If-Match, so a get must answer with an ETag");
  const parts = { collection, url, inputs, paging, bodies, locks };
  return {
    url,
    row: inputs.shape,
    routes: new Map(ROUTE_NAMES.flatMap((key) => (routes[key] ? [[key, routes[key].operation]] : []))),
    options: {
      url,
      template: parents.length ? true : undefined,
      shape: new Shape(inputs.shape),
      listShape: shapeOf(rows.listShape),
      identifier: identifier.fields ?? identifier.field,
      perParent: parents.length && Object.values(routes).every(hasParents) ? true : undefined,
      input: unlessEmpty({ create: inputOf(inputs.create ?? inputs.replace), update: inputOf(inputs.update) }),
      wrap: inputs.wrap,
      unwrap: unwrapOf(collection, routes),
      paging: paging?.options,
      routes: unlessEmpty(Object.fromEntries(ROUTE_NAMES.map((key) => [key, routeOptions(key, routes[key], parts)]))),
      extensions: locks ? [new RuntimeCall("locking", ["etag"])] : undefined,
    },
  };
}
