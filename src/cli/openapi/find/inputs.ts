import {
  fieldsOf,
  hasFlag,
  isRow,
  isSame,
  mapFields,
  objectOf,
  resolve,
  type Schema,
  typeOf,
  withoutNull,
} from "../schema";
import { asChanges, type Bodies } from "./bodies";
import type { Collection } from "./collections";
import { findWrap, singleOf } from "./envelopes";
import { filtersByOperator, itemOf, type Route, type Routes } from "./routes";
import type { Rows } from "./rows";

// The bodies of a resource.

export interface Inputs {
  wrap?: string;
  create?: Schema;
  /** Absent where the runtime makes it from the shape. */
  update?: Schema;
  replace?: Schema;
  /** The API has PUT alone, and takes back the row that it gave. */
  updatesByPut: boolean;
  /** The row's shape, in which what a PUT refuses is read-only. */
  shape: Schema;
}

/** The resource has one envelope for all bodies. Where they differ, each body keeps its own. */
function commonWrap({ create, update, replace }: Routes, row: Schema): string | undefined {
  const writes = [create, update, replace].filter((route) => !!route);
  const keys = new Set(writes.map(({ operation }) => findWrap(operation.body?.schema, row)));
  return keys.size === 1 ? [...keys][0] : undefined;
}

/** The type of a value, and of its items if it is a list. */
function deepTypeOf(schema: Schema): string {
  const resolved = resolve(schema);
  return resolved.kind === "array" ? `list of ${typeOf(resolved.items)}` : typeOf(schema);
}

/** Why a row that was read cannot be sent back as this body, if so. */
function faultOfPut(body: Schema, row: Schema, bodies: Bodies): string | undefined {
  if (isSame(body, row)) return;
  if (!objectOf(body) || !objectOf(row)) return "its body or its row is a union";
  const [sent, read] = [fieldsOf(bodies.of(body)), fieldsOf(row)];
  const loaded = [...sent.keys()].filter((name) => read.has(name));
  if (!loaded.length || loaded.length < sent.size / 2) return "the row lacks most fields of its body";
  for (const [name, { schema }] of sent) {
    const types = [deepTypeOf(schema), deepTypeOf(read.get(name)?.schema ?? schema)];
    const differs = types[0] !== types[1] && !types.some((type) => type.endsWith("unknown"));
    if (differs) return `"${name}" has another type in its body than in the row`;
    // `categoryId` for the row's `category`: a PUT without it would clear the category.
    const standsFor = name.replace(/_?ids?$/i, "");
    const isLost = !read.has(name) && standsFor !== name && (read.has(standsFor) || read.has(`${standsFor}s`));
    if (isLost && !sent.get(name)!.required) return `the row lacks "${name}", which would be cleared`;
  }
}

export function findInputs(collection: Collection, routes: Routes, rows: Rows, bodies: Bodies): Inputs {
  const { identifier, guesses, reply } = collection;
  const { whole } = rows;
  const wrap = commonWrap(routes, whole);
  function bodyOf(route: Route | undefined): Schema | undefined {
    const given = singleOf(route?.operation.body?.schema);
    const bare = wrap ? fieldsOf(given).get(wrap)?.schema : given;
    const isTheRow = !isRow(bare) || (filtersByOperator(collection) && isSame(bare!, reply.row));
    return route && (isTheRow ? whole : withoutNull(bare!));
  }
  const [create, patch, put] = [routes.create, routes.update, routes.replace].map(bodyOf);
  /** The server gives a new row its id, though the row's schema requires one. */
  const wholeBody = (body: Schema | undefined): Schema | undefined =>
    body &&
    mapFields(bodies.of(body), (field, name) => {
      const isGivenByServer = name === identifier.field && /^(?:id|uuid)$/i.test(name) && isSame(body, whole);
      return isGivenByServer && field.required ? { ...field, required: false, skipsDefault: true } : field;
    });
  const inputs = { wrap, create: wholeBody(create), replace: wholeBody(put), updatesByPut: false, shape: rows.shape };
  const changes = (body: Schema, mayLeaveOut: (name: string) => boolean): Schema | undefined =>
    !objectOf(body) && isSame(body, whole) ? undefined : asChanges(bodies.of(body), mayLeaveOut);

  if (patch) {
    // Generators use one schema for all writes, and its `required` is meant for the others.
    const isShared = [whole, create, put].some((other) => other && isSame(patch, other));
    const { url, operation } = routes.update!;
    const isJsonApi = !!operation.body?.mediaType.includes("vnd.api+json");
    function mayLeaveOut(name: string): boolean {
      // Where the URL names no row, the runtime puts the identifier into the body.
      if (name === identifier.field && !url.includes("id}")) return true;
      return isShared && !(isJsonApi && ["id", "type"].includes(name));
    }
    return { ...inputs, update: changes(patch, mayLeaveOut) };
  }
  if (!put || routes.replace!.operation.method !== "PUT") return inputs;
  const loadsRow = !!itemOf(collection, routes.get?.operation) || filtersByOperator(collection);
  const fault = loadsRow ? faultOfPut(put, whole, bodies) : "no get is known to give the row";
  guesses.push(fault ? `replace, but no update by PUT: ${fault}` : "update loads the row, and sends it back by PUT");
  if (fault) return inputs;

  const isLoaded = (name: string): boolean =>
    fieldsOf(whole).has(name) && !hasFlag(fieldsOf(whole).get(name)!.schema, "writeOnly");
  const unread = [...fieldsOf(bodies.of(put))].filter(([name, { required }]) => !required && !isLoaded(name));
  const names = unread.map(([name]) => `"${name}"`).join(", ");
  if (names) guesses.push(`no row has ${names}, so give that to update where a PUT would clear it`);

  const refuses = (name: string): boolean => !!objectOf(put)?.closed && !fieldsOf(put).has(name);
  const shape = mapFields(rows.shape, (field, name) =>
    refuses(name) ? { ...field, schema: { ...field.schema, readOnly: true } } : field,
  );
  return { ...inputs, shape, updatesByPut: true, update: changes(put, isLoaded) };
}
