import type { Exchange, Run } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { type Fields, filterFields, isList, isPlain } from "../../data/fields";
import { isStoredFormOf, PLAIN_LAYOUT } from "../../data/layout";
import { EXPLAINS } from "../../diagnostics/environment";
import { ActionApiError, at } from "../../diagnostics/errors";
import { hasFile } from "../../http/multipart";
import { cacheOf } from "../cache/cache";
import { fetchRow } from "./replies";
import { parseWireRow } from "./rewrite-body";

/** What Prisma, TypeORM, Kysely, MongoDB and the drivers of SQL call the number of rows that an update has changed. */
const COUNT =
  /^(?:count|n|changes|(?:n|num|rows?)?_?(?:affected|updated|matched|modified)_?(?:rows|count)?|row_?count)$/i;

/** True for `{ count: 0 }`, `[0]` and their kin. */
export function countsNoRow(data: unknown): boolean {
  if (isPlain(data)) return Object.entries(data).some(([name, value]) => COUNT.test(name) && countsNoRow([value]));
  const count = isList(data) ? data[0] : data;
  return count === 0 || count === "0";
}

/** True when a row has the values of a body. What a row never shows, like a password, cannot be found there. */
export function hasSentValues(row: Fields, body: Fields): boolean {
  const comparable = filterFields(body, (value, key) => Object.hasOwn(row, key) && !hasFile([value]));
  const saysNothing = !Object.keys(comparable).length && Object.keys(body).length > 0;
  return !saysNothing && isStoredFormOf(comparable, row, PLAIN_LAYOUT);
}

/** An update has changed no row. MySQL says that of a row which had these values already, so only the row can tell. */
export async function checkUnchangedRow(run: Run, prepared: PreparedRequest, exchange: Exchange): Promise<Exchange> {
  const { store, where } = run.action;
  const cache = cacheOf(store);
  const row = store.actions.get && (await fetchRow(run, prepared.params));
  const sent = isPlain(prepared.body) && filterFields(prepared.body, (_, key) => key !== cache.options.version);
  if (isPlain(row) && sent && hasSentValues(parseWireRow(cache, row), sent)) {
    return { ...exchange, response: { ...exchange.response, data: row }, unwrapped: true };
  }
  const advice = EXPLAINS && "Check the id, and the conditions of the server's query.";
  const message = at(where, "the reply says that no row was changed. Nothing was saved.", advice);
  // A query that is filtered by the version answers so where another would answer 409.
  throw new ActionApiError(message, { status: 409 });
}
