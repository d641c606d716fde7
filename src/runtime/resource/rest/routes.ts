import { unref } from "vue";
import { type ActionPlugin, type Definition, isReadAction } from "../../action/context";
import type { CommitDefinition, RequestDefinition } from "../../action/definition";
import { defined, type Fields, isList, toList } from "../../data/fields";
import { type ActionApiMethod, mergeHeaders } from "../../http/message";
import { paramsIn } from "../../http/url";
import type { Extendable } from "../../shape/extendable-input";
import { NULL_LIST, wrongKind } from "../../shape/parse";
import { inputsOf } from "../options/inputs";
import { idParamsOf, type ResourceOptions, type ResourceRoute, ROUTE_NAMES, type RouteName } from "../options/options";
import { updatesWholeRow } from "../options/route-options";
import { createPlugin } from "./create";
import { getPlugin } from "./get";
import { listPlugin } from "./list";
import { withMask } from "./mask";
import { pick } from "./paging";
import { replacePlugin, updateByPutPlugin } from "./put";
import { unwrapRow } from "./replies";
import { readingBody, showable } from "./sent";
import { deletePlugin, editPlugin, ownReadPlugin, ownWritePlugin } from "./write";

const METHODS: Record<RouteName, ActionApiMethod> = {
  list: "GET",
  get: "GET",
  create: "POST",
  update: "PATCH",
  replace: "PUT",
  delete: "DELETE",
};

function commitOf(name: RouteName, options: ResourceOptions): CommitDefinition {
  if (name === "delete") return { model: "rows", mode: "remove", transform: () => undefined };
  if (name !== "list") {
    return {
      model: "rows",
      mode: name === "get" || name === "create" ? "add" : "patch",
      transform: (data) => unwrapRow(options, data),
    };
  }
  function transform(data: unknown): unknown {
    const place = options.unwrap?.list;
    const rows = place && data != null ? pick(place, data) : data;
    if (rows === null) return NULL_LIST;
    if (isList(rows)) return rows;
    throw wrongKind(`${options.name}.list`, rows ?? data, "a list", "Name the place of the rows in unwrap.list.");
  }
  return { model: "rows", mode: "add", transform };
}

/** The collection's URL with the row's parameters, less those that it has already. A closing slash and a query stay last. */
function rowUrlOf({ url, template, identifier }: ResourceOptions): string {
  const known = paramsIn({ url, template }).map(({ name }) => name);
  const added = toList(idParamsOf(identifier)).filter((name) => !known.includes(name));
  const segments = added.map((name) => `/:${name}`).join("");
  return url.replace(/(\/?)(\?.*)?$/, (_, slash: string, query = "") => segments + slash + query);
}

/** The request of an action before its route changes it. */
function defaultRequest(
  name: RouteName,
  options: ResourceOptions,
  inputs: ResourceOptions["input"],
): RequestDefinition {
  const { template, request, staleTime = 0, optimistic } = options;
  const url = name === "list" || name === "create" ? options.url : rowUrlOf(options);
  const shared = { ...request, url, template, concurrent: "allow" } as const;
  if (name === "list" || name === "get") return { ...shared, staleTime };
  const input = name === "delete" ? undefined : inputs![name === "update" ? "update" : "create"];
  return { ...shared, optimistic, input };
}

/** A route's headers and query add to those of all requests. */
function combine(shared: unknown, own: unknown, join: (shared: never, own: never) => unknown): unknown {
  if (!shared || !own) return own ?? shared;
  const read = (option: unknown, view: unknown): never =>
    (typeof option === "function" ? option(view) : unref(option)) as never;
  return (view: unknown) => join(read(shared, view), read(own, view));
}

function withRoute(request: RequestDefinition, route: ResourceRoute): RequestDefinition {
  return {
    ...request,
    ...defined(route),
    template: route.url ? true : request.template,
    headers: combine(request.headers, route.headers, mergeHeaders),
    query: combine(request.query, route.query, (shared: Fields, own: Fields) => ({ ...shared, ...own })),
  } as RequestDefinition;
}

/** The generated actions. */
export function generateActions(options: ResourceOptions): Record<string, Definition> {
  const generated = inputsOf(options.shape, options.identifier);
  const inputs = { ...generated, ...defined(options.input) };
  const actions: Record<string, Definition> = {};
  for (const name of ROUTE_NAMES) {
    const route = options.routes?.[name] ?? {};
    if (!route) continue;
    const { method = METHODS[name], ...overrides } = route;
    const request = withRoute(defaultRequest(name, options, inputs), overrides);
    request.input = (request.input as Partial<Extendable> | undefined)?.["~extend"]?.(options.shape) ?? request.input;
    const reads = name === "list" || name === "get";
    // The body is not taken for the row as it is: it may have other types, and a create may go by PUT.
    const showsOtherThanBody =
      request.input && (request.input !== generated[name === "update" ? "update" : "create"] || name === "create");
    if (request.optimistic === true && showsOtherThanBody) {
      request.optimistic = ({ body }) => showable(options.shape, body);
    }
    if (!reads) {
      request.invalidates = [...(options.invalidates ?? []), ...(route.invalidates ?? [])];
    }
    actions[name] = {
      type: "api",
      method,
      reads,
      patches: name === "update",
      options: request,
      commits: [commitOf(name, options)],
    };
  }
  return actions;
}

/** An action that replaces a generated one keeps its part in the cache. */
export function pluginFor(
  name: string,
  definition: Definition,
  options: ResourceOptions,
  isGenerated: boolean,
): ActionPlugin {
  if (name === "list") return listPlugin;
  if (name === "get") return getPlugin;
  if (name === "replace") return readingBody(replacePlugin, isGenerated);
  if (name === "delete") return deletePlugin;
  if (name === "update") {
    const plugin = isGenerated && updatesWholeRow(definition) ? updateByPutPlugin : editPlugin;
    return withMask(readingBody(plugin, isGenerated), definition);
  }
  if (name !== "create") return isReadAction(definition) ? ownReadPlugin : ownWritePlugin;
  if (isGenerated) return createPlugin((data) => unwrapRow(options, data));
  return createPlugin(definition.commits.some(({ transform }) => transform) ? undefined : (data) => data);
}
