import { fieldsOf, mapFields, resolve, type Schema, typeOf } from "../schema";
import { defaultOf } from "./bodies";
import { Envelope } from "./plan";

// A JSON:API body is `{ data: { type, id, attributes } }`. The store knows the first two, so a caller need not give them.

function onlyValueOf(schema: Schema | undefined): string | undefined {
  const resolved = schema && resolve(schema);
  const value =
    resolved?.kind === "enum" && resolved.values.length === 1 ? resolved.values[0] : schema && defaultOf(schema);
  return typeof value === "string" ? value : undefined;
}

/** `bodies` are those of the writes, without their envelope. */
export function findJsonApiEnvelope(wrap: string | undefined, bodies: Schema[], row: Schema): Envelope | undefined {
  const isResourceObject = (body: Schema): boolean =>
    fieldsOf(body).has("type") && ["attributes", "relationships"].some((name) => fieldsOf(body).has(name));
  if (wrap !== "data" || !bodies.every(isResourceObject)) return;
  const [type] = [...bodies, row].flatMap((schema) => onlyValueOf(fieldsOf(schema).get("type")?.schema) ?? []);
  const id = [...bodies, row].map((schema) => fieldsOf(schema).get("id")?.schema).find(Boolean);
  return new Envelope(type, !!id && typeOf(id) === "number");
}

/** The body, in which what the envelope gives is optional. A new row's id is the caller's. */
export function withoutEnvelopeFields(body: Schema, { type }: Envelope, isOfRow: boolean): Schema {
  return mapFields(body, (field, name) => {
    const isGiven = (name === "type" && type !== undefined) || (name === "id" && isOfRow);
    return isGiven && field.required ? { ...field, required: false, skipsDefault: true } : field;
  });
}
