import type { ActionState } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { type Fields, filterFields, isPlain, own } from "../../data/fields";
import { merge } from "../../data/immutable";
import type { RouteOptions } from "../options/route-options";

/** The request of a list, with the parameters that its route names in `inBody` moved from the query to the body. */
export function withListBody({ definition }: ActionState, prepared: PreparedRequest): PreparedRequest {
  const { inBody } = definition.options as RouteOptions;
  if (!inBody) return prepared;
  const { request } = prepared;
  let body: Fields = isPlain(request.body) ? request.body : {};
  for (const name of inBody) {
    const value = own(request.query, name);
    if (value === undefined) continue;
    const nested = name.split(".").reduceRight<unknown>((inner, key) => ({ [key]: inner }), value);
    body = merge(body, nested as Fields, true);
  }
  const query = filterFields(request.query, (_, name) => !inBody.includes(name));
  return { ...prepared, request: { ...request, body, query } };
}
