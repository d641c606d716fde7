import { type Fields, isList } from "../data/fields";
import type { RowAddress } from "../model/changed-rows";
import { idKey } from "../model/identifier";
import { groupOfParams, idOfRow, type ResourceCache, rowAt, tracked } from "../resource/index";

/** A resource's rows by the keys of a selection, which are texts. */
export interface RowLookup {
  keyOf(this: void, row: Fields): string;
  /** The row as it is shown, also once it has another id. It is reactive. */
  find(this: void, key: string): Fields | undefined;
  /** True while the server is not known to have deleted it. */
  isConfirmed(key: string): boolean;
  /** Keeps a row from eviction until the returned function is called. */
  retain(key: string): () => void;
}

export function createRowLookup(cache: ResourceCache, params: () => Fields | undefined): RowLookup {
  /** The key of an id of several fields is their JSON. */
  function idFor(key: string): unknown {
    try {
      return isList(cache.rows.identifier) ? JSON.parse(key) : key;
    } catch {
      return key;
    }
  }
  const addressFor = (key: string): RowAddress =>
    cache.identity.locate({ group: groupOfParams(cache, params()), id: idFor(key) }, tracked);

  return {
    keyOf: (row) => String(idKey(idOfRow(cache, row))),
    find: (key) => rowAt(cache, addressFor(key), tracked),
    isConfirmed: (key) => !!rowAt(cache, addressFor(key)),
    retain: (key) => cache.retention.holdRow(addressFor(key), "a table's selection"),
  };
}
