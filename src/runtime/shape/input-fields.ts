import type { ZodType } from "zod";
import { type Fields, isList, isPlain, own, put } from "../data/fields";
import { objectOf, tryEncode } from "./members";
import { convertsWhole } from "./parts";
import { defOf, unwrap, wireNameOf } from "./schema";

/** Makes the body of a PUT from a loaded row. Both are as the API spells them. `input` is the update's. */
export type FromRow = (row: Fields, input: ZodType | undefined) => Fields;

/** The value at a dotted place, of each item where that leads through a list. An id in place of an object stays. */
function valueAt(value: unknown, [key, ...below]: readonly string[], place: string): unknown {
  if (key === undefined) return value;
  if (isList(value)) return value.map((item) => valueAt(item, [key, ...below], place));
  if (!isPlain(value)) return value;
  if (!below.length && place.includes(".") && own(value, key) === undefined) {
    throw new Error(`the loaded row has no "${place}", so a PUT would clear that. Nothing was sent.`);
  }
  return valueAt(own(value, key), below, place);
}

function pickFields(row: Fields, object: ZodType, places: Record<string, string>): Fields {
  const picked: Fields = {};
  for (const [key, field] of Object.entries(defOf(object).shape!)) {
    const name = wireNameOf(object, key);
    const place = own(places, name);
    const value = place ? valueAt(row, place.split("."), place) : own(row, name);
    // A null that the body does not take says what leaving the field out says.
    const isAbsent = value === undefined || (value === null && tryEncode(field, null)?.success === false);
    if (!isAbsent) put(picked, name, narrow(value, field));
  }
  return picked;
}

/** The value with the fields of the schema alone, at any depth. What may have other keys stays whole. */
function narrow(value: unknown, schema: ZodType): unknown {
  if (convertsWhole(schema)) return value;
  const base = unwrap(schema);
  const { element, shape, catchall } = defOf(base);
  if (element && isList(value)) return value.map((item) => narrow(item, element));
  const isClosed = shape && (!catchall || catchall.type === "never");
  return isClosed && isPlain(value) ? pickFields(value, base, {}) : value;
}

/**
 * For an update by PUT whose body is not the row: sends the fields of its input alone. `places` names those that the
 * row has elsewhere, like the id of a related row.
 * @example routes: { update: { method: "PUT", fromRow: inputFields({ authorId: "author.id" }) } }
 */
export function inputFields(places: Record<string, string> = {}): FromRow {
  return (row, input) => (input ? pickFields(row, objectOf(input), places) : row);
}
