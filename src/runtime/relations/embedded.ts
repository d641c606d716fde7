import { type Fields, filterFields, isPlain, mapFields, toList } from "../data/fields";
import { equal } from "../data/immutable";
import { commit } from "../model/commit";
import type { RequestOrder } from "../model/ordering";
import type { Rows } from "../model/row-index";
import { type ResourceCache, rowAt, writeTo } from "../resource/cache";
import type { RowsChange } from "../resource/door";
import { markFetched } from "../resource/eviction";
import { rowKey } from "../resource/state";
import { objectOf } from "../shape/members";
import { hasDefault, zero } from "../shape/zero";
import { loaderOf } from "./loads";

/** The rows that a commit's rows hold in this field. */
export function embeddedIn(value: unknown, field: string): Rows {
  return toList(value as Fields | Rows | null)
    .flatMap((row) => row?.[field])
    .filter(isPlain);
}

/**
 * Puts embedded rows into their resource. A row that it lacks is added, if it is whole. One that it holds takes the
 * embedded fields only from a reply, whose `order` shows that no write to that row came later.
 */
export function storeEmbedded(cache: ResourceCache, group: string | undefined, rows: Rows, order?: RequestOrder): void {
  const { scope } = cache.store;
  const identifier = cache.rows.identifier!;
  const { shape } = objectOf(cache.options.listShape ?? cache.options.shape);
  const { embedded } = loaderOf(cache);
  const added: Fields[] = [];
  const patches: Fields[] = [];
  // A default may stand for a field that the server left out.
  const givenFields = (row: Fields): Fields =>
    filterFields(row, (value, key) => shape[key] && !(hasDefault(shape[key]) && equal(value, zero(shape[key]))));

  for (const row of rows) {
    const address = { group, id: row[identifier] };
    const isHeld = rowAt(cache, address);
    const isWhole = Object.keys(shape).every((key) => key in row || shape[key]._zod.optout);
    const isNewer = order && order.began >= (cache.edits.get(rowKey(address))?.at ?? 0);
    if (embedded.has(row) || address.id == null || !(isHeld || isWhole)) continue;
    embedded.add(row);
    if (!isHeld) added.push(row);
    else if (isNewer) patches.push(givenFields(row));
  }

  markFetched(
    cache,
    group,
    added.map((row) => row[identifier]),
  );
  const fields = mapFields(givenFields(added[0] ?? {}), () => true as const);
  const changes: RowsChange[] = [
    { mode: "add", key: group, value: added, upsert: true, arrival: { kind: "list", fields } },
    { mode: "patch", key: group, value: patches, arrival: { kind: "patch" } },
  ];
  const writes = changes
    .filter(({ value }) => (value as Rows).length)
    .map((change) => writeTo(cache, cache.rows, change));
  if (writes.length) commit(scope, writes, "reply", { read: true, began: order?.began ?? scope.clock });
}
