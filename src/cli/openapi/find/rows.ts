import {
  type Field,
  fieldsOf,
  isSame,
  mapFields,
  objectOf,
  type Schema,
  typeOf,
  withFields,
  withName,
} from "../schema";
import { camelCase, singular } from "../words";
import type { Collection } from "./collections";
import { isLike } from "./envelopes";
import { identifierIn } from "./identifier";
import { filtersByOperator, itemOf, type Routes } from "./routes";

// The shapes of a resource's rows.

export interface Rows {
  /** The whole row, as the document has it. */
  whole: Schema;
  shape: Schema;
  listShape?: Schema;
}

/** A row is kept once, so a field that is an id in lists and an object in the row needs two names. */
function renameClashes(listed: Schema, whole: Schema, { identifier, guesses }: Collection): Schema {
  const given = [...(objectOf(listed)?.fields ?? [])];
  const fields = given.map(([name, field]): [string, Field] => {
    const other = fieldsOf(whole).get(name);
    const types = [typeOf(field.schema), typeOf((other ?? field).schema)];
    if (types[0] === types[1] || types.includes("unknown")) return [name, field];
    if ((identifier.fields ?? [identifier.field]).includes(name)) return [name, other!];
    const key = camelCase(name, "in list");
    guesses.push(`"${name}" has another type in lists, where it is called "${key}"`);
    return [key, { ...field, alias: name }];
  });
  return fields.some(([, field], index) => field !== given[index]![1]) ? withFields(listed, new Map(fields)) : listed;
}

/** A create may answer with fields that no read gives, like a key that is shown once. */
function withCreatedFields(shape: Schema, created: Schema | undefined): Schema {
  const fields = objectOf(shape)?.fields;
  if (!fields || !isLike(created, shape)) return shape;
  const more = [...fieldsOf(created)].filter(([name]) => !fields.has(name));
  const isReceipt = fieldsOf(created).size - more.length < fields.size / 2;
  if (!more.length || isReceipt) return shape;
  const optional = more.map(([name, field]) => [name, { ...field, required: false, skipsDefault: true }] as const);
  return withFields(shape, new Map([...fields, ...optional]));
}

/** PostgREST does not say that a column may be null. It requires those that may not. */
function withNullColumns(row: Schema): Schema {
  const changed = mapFields(row, (field) =>
    field.required ? field : { ...field, schema: { ...field.schema, nullable: true } },
  );
  return changed.kind === "object" ? { ...changed, origin: undefined } : changed;
}

/** Every row has its identifier. A nested one is copied to a field that no body has. */
function withIdentifier(row: Schema, { identifier, reply }: Collection): Schema {
  if (!identifier.nested) {
    const names = identifier.fields ?? [identifier.field];
    return mapFields(row, (field, key) =>
      names.includes(key) && !field.required ? { ...field, required: true } : field,
    );
  }
  const kind = typeOf(identifierIn(reply.row, identifier)!) === "number" ? "number" : "string";
  const copy: Field = { schema: { kind, readOnly: true }, required: true };
  return withFields(row, new Map([...fieldsOf(row), [identifier.field, copy]]));
}

export function findRows(collection: Collection, routes: Routes, name: string): Rows {
  const { reply } = collection;
  const withId = (row: Schema): Schema => withIdentifier(row, collection);
  if (filtersByOperator(collection)) {
    const whole = withName(withNullColumns(reply.row), singular(name));
    return { whole, shape: withId(whole) };
  }

  const read = itemOf(collection, routes.get?.operation)?.row;
  const isLight = !!read && !isSame(read, reply.row);
  const whole = withName(read ?? reply.row, singular(name));
  const shape = withId(withCreatedFields(whole, itemOf(collection, routes.create?.operation)?.row));
  if (!isLight) return { whole, shape };
  const listed = withName(reply.row, `${singular(name)} summary`);
  return { whole, shape, listShape: withId(renameClashes(listed, whole, collection)) };
}
