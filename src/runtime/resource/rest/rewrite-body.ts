import type { ZodObject, ZodType } from "zod";
import type { ActionState } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { type Fields, filterFields, own } from "../../data/fields";
import { encode, encodeInput } from "../../shape/encode";
import { objectOf, objectOfRow } from "../../shape/members";
import { parseRow } from "../../shape/parse";
import { knownKeys, wireNameOf } from "../../shape/schema";
import { cacheOf, type ResourceCache } from "../cache/cache";

// For a write whose body is merged with a newer row after it was prepared.

/** The fields that a row has as the API sends it, in output values. One that does not fit stays as it came. */
export function parseWireRow({ store, options }: ResourceCache, row: Fields): Fields {
  const { shape } = options;
  const hasField = knownKeys(objectOf(shape)).some((key) => Object.hasOwn(row, key));
  return hasField ? parseRow(row, { where: store.name, shape, partial: true, validate: "warn", warn() {} }) : {};
}

/** The same request with these output values in its body. The rest of the body stays as it was encoded. */
export function withValues(action: ActionState, prepared: PreparedRequest, values: Fields): PreparedRequest {
  if (!Object.keys(values).length) return prepared;
  const { store, where, definition } = action;
  const { input } = definition.options;
  const body = { ...(prepared.body as Fields), ...values };
  const object: ZodObject = objectOfRow(input ?? cacheOf(store).options.shape, body);

  const given = filterFields(values, (value) => value !== undefined);
  const shape = filterFields<ZodType>(object.shape, (_, key) => own(given, key) !== undefined);
  const fields = object.clone({ ...object.def, shape, checks: [], catchall: undefined });
  const encoded = (input ? encodeInput(given, fields, where) : encode(given, object, where)) as Fields;
  const replaced = Object.keys(values).flatMap((key) => (own(object.shape, key) ? wireNameOf(object, key) : []));
  const kept = filterFields(prepared.request.body as Fields, (_, name) => !replaced.includes(name));
  return { ...prepared, body, request: { ...prepared.request, body: { ...kept, ...encoded } } };
}
