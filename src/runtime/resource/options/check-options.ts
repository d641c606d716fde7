import type { ZodType } from "zod";
import { isList, own, toList } from "../../data/fields";
import { at } from "../../diagnostics/errors";
import { ActionApiMethod } from "../../http/message";
import { paramsIn } from "../../http/url";
import { objectOf, objectsIn } from "../../shape/members";
import { defOf, identifierOf, unwrap } from "../../shape/schema";
import { idParamsOf, type ResourceOptions, type ResourceRoute, ROUTE_NAMES, type RouteName } from "./options";

// Each check returns what is wrong, and what to do about it.

function checkUrl({ url, template, perParent, identifier }: ResourceOptions): string | undefined {
  const names = paramsIn({ url, template }).map(({ name }) => name);
  if (!isList(identifier) && names.includes("id")) {
    return 'its url has ":id", which is the parameter of a row. Rename it, or leave it out.';
  }
  if (perParent && !names.length) return "perParent needs a url with a parameter, like /orders/:order/lines. Add one.";
}

function checkPaging({ paging }: ResourceOptions): string | undefined {
  if (paging && !["page", "offset", "cursor"].includes(paging.kind)) {
    return 'paging.kind is not known. Use "page", "offset" or "cursor".';
  }
  if (paging?.kind === "cursor" && !paging.next) {
    return "cursor paging needs paging.next. Name the place of the next cursor.";
  }
}

function kindOf(field: ZodType): string {
  return field.type === "pipe" ? kindOf(defOf(field).out!) : unwrap(field).type;
}

function checkShapes({ shape, listShape, listMeta, identifier, version }: ResourceOptions): string | undefined {
  if (listMeta && !listMeta._zod) return "listMeta is no Zod schema. Pass z.object({ … }).";
  if (![shape, listShape ?? shape].every((schema) => schema._zod && objectsIn(schema).length)) {
    return "a shape is no Zod object. Pass an object, or a union or an intersection of objects.";
  }
  const fields: Record<string, ZodType> = objectOf(shape).shape;
  if (version && !own(fields, version)) return `version names "${version}", which the shape lacks. Add that field.`;
  const idFields = toList(identifier ?? identifierOf(objectOf(shape)));
  if (isList(identifier) && !idFields.length) {
    return "identifier is an empty list. Name the fields that tell rows apart.";
  }
  const unknown = isList(identifier) && idFields.find((key) => !own(fields, key!));
  if (unknown) return `identifier names "${unknown}", which the shape lacks. Add that field.`;
  if (!listShape) return;

  const listed: Record<string, ZodType> = objectOf(listShape).shape;
  const missing = [...idFields, version].find((key) => key && !own(listed, key));
  if (missing) return `listShape lacks "${missing}", by which its rows are merged. Add that field.`;
  // A row is kept once, so a field cannot be an id in lists and an object in the row.
  const clash = Object.keys(listed).find((key) => {
    const kinds = [listed[key]!, own(fields, key) ?? listed[key]!].map(kindOf);
    return kinds[0] !== kinds[1] && kinds.every((kind) => ["string", "number", "object", "array"].includes(kind));
  });
  if (clash) {
    return `"${clash}" has another type in listShape than in shape. Give one of them another name, and an alias.`;
  }
}

function checkRoute(
  name: string,
  route: ResourceRoute,
  { routes = {}, url, template, perParent, identifier }: ResourceOptions,
): string | undefined {
  if (route.method && !own(ActionApiMethod, route.method)) {
    return `routes.${name}.method is "${route.method}". Use one of: ${Object.keys(ActionApiMethod).join(", ")}.`;
  }
  if (name === "update" && (route.method === "PUT" || route.fromRow) && routes.get === false) {
    return "an update by PUT loads the row first, and routes.get is false. Give it a get route, or use replace.";
  }
  if (!route.url) return;
  const names = paramsIn({ url: route.url, template: true }).map((param) => param.name);
  // An edit may name its row in the body. Any other request would reach all rows.
  const needsId = name === "get" || name === "delete";
  const lacking = needsId && toList(idParamsOf(identifier)).find((param) => !names.includes(param));
  if (lacking && isList(identifier)) {
    return `routes.${name}.url lacks "${lacking}", by which rows are told apart. Add that parameter.`;
  }
  if (lacking) {
    return `routes.${name}.url has no row. Name it with :id or {id}, whatever the identifier is called.`;
  }
  const lost = perParent && paramsIn({ url, template }).find((param) => !names.includes(param.name));
  if (lost) return `routes.${name}.url lacks "${lost.name}", by which perParent keeps rows apart. Add that parameter.`;
}

function checkRoutes(options: ResourceOptions): string | undefined {
  const problems = Object.entries(options.routes ?? {}).map(([name, route]) => {
    if (!ROUTE_NAMES.includes(name as RouteName)) {
      return `there is no route "${name}". Use one of: ${ROUTE_NAMES.join(", ")}.`;
    }
    return route && checkRoute(name, route, options);
  });
  return problems.find(Boolean) || undefined;
}

export function checkOptions(options: ResourceOptions): void {
  const problem =
    options.url && options.shape
      ? (checkUrl(options) ?? checkPaging(options) ?? checkShapes(options) ?? checkRoutes(options))
      : "a resource needs a url and a shape. Give it both.";
  if (problem) throw new TypeError(at(options.name, problem));
}
