import type { Run } from "../../action/context";
import type { PreparedRequest } from "../../action/request";
import { type Fields, isPlain } from "../../data/fields";
import { objectOfReply } from "../../shape/members";
import { wrongKind } from "../../shape/parse";
import { knownKeys } from "../../shape/schema";
import { cacheOf } from "../cache/cache";
import { bodyWithDropped } from "./dropped-fields";
import { withBody } from "./envelope";
import { fetchRow } from "./replies";
import { parseWireRow, withValues } from "./rewrite-body";

interface Loaded {
  /** As the API sends it. */
  row: Fields;
  /** The same row as a body would have it. */
  unchanged: Fields;
  /** With what it would else have erased: changes that a form has not heard of, and nested fields that the shape lacks. */
  prepared: PreparedRequest;
}

/** Loads the row for an update that must not go without it. */
export async function onLoadedRow(run: Run, given: PreparedRequest, toBody = (row: Fields) => row): Promise<Loaded> {
  const { action, call } = run;
  const cache = cacheOf(action.store);
  const row = await fetchRow(run, given.params);
  const object = objectOfReply(cache.options.shape, row);
  // An envelope or an error page, sent back as the row, would erase it.
  if (!isPlain(row) || !knownKeys(object).some((key) => Object.hasOwn(row, key))) {
    throw wrongKind(action.where, row, "the row to update", "Nothing was sent. Check the id, and unwrap.item.");
  }
  const unchanged = toBody(row);
  if (!isPlain(given.request.body)) return { row, unchanged, prepared: given };
  const merged = withValues(action, given, call.rebase?.(parseWireRow(cache, row)) ?? {});
  const body = bodyWithDropped(unchanged, merged.request.body as Fields, object);
  return { row, unchanged, prepared: withBody(merged, body) };
}
