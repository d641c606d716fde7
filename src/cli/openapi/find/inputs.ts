import { fieldsOf, hasFlag, isRow, isSame, mapFields, objectOf, type Schema, withoutNull } from "../schema";
import { asChanges, type Bodies } from "./bodies";
import type { Collection } from "./collections";
import { findWrap, singleOf } from "./envelopes";
import { findJsonApiEnvelope, withoutEnvelopeFields } from "./json-api";
import { type Envelope, RuntimeCall } from "./plan";
import { findPutBody } from "./put";
import { filtersByOperator, itemOf, type Route, type Routes } from "./routes";
import type { Rows } from "./rows";

// The bodies of a resource.

export interface Inputs {
  wrap?: string | Envelope;
  create?: Schema;
  /** Absent where the runtime makes it from the shape. */
  update?: Schema;
  replace?: Schema;
  /** The API has PUT alone, and takes back the row that it gave. */
  updatesByPut: boolean;
  /** What makes the body of that PUT from the row, where they differ. */
  fromRow?: RuntimeCall;
  /** The row's shape, in which what a PUT refuses is read-only. */
  shape: Schema;
}

/** The resource has one envelope for all bodies. Where they differ, each body keeps its own. */
function commonWrap({ create, update, replace }: Routes, row: Schema): string | undefined {
  const writes = [create, update, replace].filter((route) => !!route);
  const keys = new Set(writes.map(({ operation }) => findWrap(operation.body?.schema, row)));
  return keys.size === 1 ? [...keys][0] : undefined;
}

type Context = { collection: Collection; routes: Routes; rows: Rows; bodies: Bodies };

const quoted = (names: string[]): string => names.map((name) => `"${name}"`).join(", ");

/** The body of an update. Nothing for a union that is the row, of which the runtime makes one. */
function changesOf(
  body: Schema,
  mayLeaveOut: (name: string) => boolean,
  { rows, bodies }: Context,
): Schema | undefined {
  return !objectOf(body) && isSame(body, rows.whole) ? undefined : asChanges(bodies.of(body), mayLeaveOut);
}

/** `isShared` says that other writes have the same schema, and its `required` is meant for those. */
function updateByPatch(patch: Schema, isShared: boolean, context: Context): Schema | undefined {
  const { identifier, guesses } = context.collection;
  const { url, operation } = context.routes.update!;
  const isJsonApi = !!operation.body?.mediaType.includes("vnd.api+json");
  function mayLeaveOut(name: string): boolean {
    // Where the URL names no row, the runtime puts the identifier into the body.
    if (name === identifier.field && !identifier.fields && !url.includes("id}")) return true;
    return isShared && !(isJsonApi && ["id", "type"].includes(name));
  }
  const update = changesOf(patch, mayLeaveOut, context);
  const fields = [...fieldsOf(update)];
  const needed = fields.filter(([name, { required }]) => required && fieldsOf(context.rows.whole).has(name));
  if (needed.length && fields.length > 1) {
    guesses.push(`update requires ${quoted(needed.map(([name]) => name))}, so name that in a form's alwaysSend`);
  }
  return update;
}

function updateByPut(put: Schema, context: Context): Partial<Inputs> {
  const { collection, routes, rows, bodies } = context;
  const { guesses } = collection;
  const { whole } = rows;
  const loadsRow = !!itemOf(collection, routes.get?.operation) || filtersByOperator(collection);
  const isTheRow = isSame(put, whole);
  const { fault, ids } = loadsRow
    ? findPutBody(isTheRow ? whole : bodies.of(put), whole)
    : { fault: "no get is known to give the row", ids: {} };
  guesses.push(fault ? `replace, but no update by PUT: ${fault}` : "update loads the row, and sends it back by PUT");
  if (fault) return {};
  for (const [name, place] of Object.entries(ids)) guesses.push(`"${name}" in that PUT is the row's "${place}"`);

  const isLoaded = (name: string): boolean =>
    Object.hasOwn(ids, name) || (fieldsOf(whole).has(name) && !hasFlag(fieldsOf(whole).get(name)!.schema, "writeOnly"));
  const unread = [...fieldsOf(bodies.of(put))].filter(([name, { required }]) => !required && !isLoaded(name));
  const names = quoted(unread.map(([name]) => name));
  if (names) guesses.push(`no row has ${names}, so give that to update where a PUT would clear it`);

  const isClosed = !!objectOf(put)?.closed;
  const shape = mapFields(rows.shape, (field, name) =>
    isClosed && !fieldsOf(put).has(name) ? { ...field, schema: { ...field.schema, readOnly: true } } : field,
  );
  // A body that is the row takes back what the document does not know of too.
  const fromRow =
    isTheRow && !isClosed ? undefined : new RuntimeCall("inputFields", Object.keys(ids).length ? [ids] : []);
  return { shape, fromRow, updatesByPut: true, update: changesOf(put, isLoaded, context) };
}

export function findInputs(collection: Collection, routes: Routes, rows: Rows, bodies: Bodies): Inputs {
  const { identifier, reply } = collection;
  const { whole } = rows;
  const context = { collection, routes, rows, bodies };
  const wrap = commonWrap(routes, whole);
  function bodyOf(route: Route | undefined): Schema | undefined {
    const given = singleOf(route?.operation.body?.schema);
    const bare = wrap ? fieldsOf(given).get(wrap)?.schema : given;
    const isTheRow = !isRow(bare) || (filtersByOperator(collection) && isSame(bare!, reply.row));
    return route && (isTheRow ? whole : withoutNull(bare!));
  }
  const given = [routes.create, routes.update, routes.replace].map(bodyOf);
  const envelope = findJsonApiEnvelope(
    wrap,
    given.filter((body) => !!body),
    whole,
  );
  const isShared = [whole, given[0], given[2]].some((other) => other && given[1] && isSame(given[1], other));
  const [create, patch, put] = given.map((body, index) =>
    body && envelope ? withoutEnvelopeFields(body, envelope, index > 0 || isSame(body, whole)) : body,
  );

  /** The server gives a new row its id, though the row's schema requires one. */
  const wholeBody = (body: Schema | undefined): Schema | undefined =>
    body &&
    mapFields(bodies.of(body), (field, name) => {
      const isGivenByServer = name === identifier.field && /^(?:id|uuid)$/i.test(name) && isSame(body, whole);
      return isGivenByServer && field.required ? { ...field, required: false, skipsDefault: true } : field;
    });
  const inputs = {
    wrap: envelope ?? wrap,
    create: wholeBody(create),
    replace: wholeBody(put),
    updatesByPut: false,
    shape: rows.shape,
  };
  if (patch) return { ...inputs, update: updateByPatch(patch, isShared, context) };
  return put && routes.replace!.operation.method === "PUT" ? { ...inputs, ...updateByPut(put, context) } : inputs;
}
