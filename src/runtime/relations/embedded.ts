import { type Fields, filterFields, isPlain, toList } from "../data/fields";
import { equal } from "../data/immutable";
import type { Cell } from "../model/cell";
import { commit, observeCommits } from "../model/commit";
import type { Rows } from "../model/row-index";
import { type ResourceCache, rowAt, writeTo } from "../resource/cache/cache";
import type { RowsChange } from "../resource/cache/ingest/ingest";
import { markFetched } from "../resource/cache/retention/eviction";
import type { FieldTree } from "../resource/cache/merge/field-tree";
import { rowKey } from "../resource/cache/tables/models";
import { objectOf } from "../shape/members";
import { hasDefault, zero } from "../shape/zero";
import { loaderOf } from "./loads";

/**
 * Puts the rows that a parent's field embeds into their resource, as replies bring them. It returns the function that
 * does so for those which came earlier.
 *
 * A row that the resource lacks is added, if it is whole. One that it holds takes the embedded fields only from a
 * reply, which shows that no write to that row came later.
 */
export function useEmbedded(
  cache: ResourceCache,
  parents: Cell,
  field: string,
  findGroup: () => string | undefined,
): (rows: Rows) => void {
  const { scope } = cache.store;
  const identifier = cache.rows.identifier!;
  const { shape } = objectOf(cache.options.listShape ?? cache.options.shape);
  const { embedded } = loaderOf(cache);
  /** The fields that the server is known to embed. One that has only ever shown its default may have been left out. */
  const fields: FieldTree = {};

  function store(rows: Rows, began?: number): void {
    const group = findGroup();
    const added: Fields[] = [];
    const patches: Fields[] = [];
    for (const row of rows) {
      const address = { group, id: row[identifier] };
      const isHeld = rowAt(cache, address);
      let isWhole = true;
      for (const [key, schema] of Object.entries(shape)) {
        if (!(key in row)) isWhole &&= !!schema._zod.optout;
        else if (!hasDefault(schema) || !equal(row[key], zero(schema))) fields[key] = true;
      }
      if (embedded.has(row) || address.id == null || !(isHeld || isWhole)) continue;
      embedded.add(row);
      if (!isHeld) {
        added.push(row);
        markFetched(cache, group, [address.id]);
      } else if (began! >= (cache.edits.get(rowKey(address))?.at ?? 0)) {
        patches.push(filterFields(row, (_, key) => fields[key]));
      }
    }

    const changes: RowsChange[] = [
      { mode: "add", key: group, value: added, upsert: true, origin: { kind: "list", fields } },
      { mode: "patch", key: group, value: patches, origin: { kind: "patch" } },
    ];
    const writes = changes.flatMap((change) =>
      (change.value as Rows).length ? writeTo(cache, cache.rows, change) : [],
    );
    if (writes.length) commit(scope, writes, "reply", { read: true, began: began ?? scope.clock });
  }

  observeCommits(scope, {
    after(commits) {
      for (const { cell, change, order } of commits) {
        if (cell !== parents || !order) continue;
        const values = toList(change.value).flatMap((row) => (row as Fields | null)?.[field]);
        store(values.filter(isPlain), order.began);
      }
    },
  });
  return store;
}
