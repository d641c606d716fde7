import type { ZodType } from "zod";
import { looseObject, optional } from "zod/mini";
import { type Fields, mapFields } from "../../../data/fields";
import { stableKey } from "../../../data/key";
import type { RowAddress } from "../../../model/changed-rows";
import type { ModelFactory, Models } from "../../../model/definition";
import { idKey } from "../../../model/row-index";
import { unionOf } from "../../../shape/derive";
import { objectOf, objectsIn } from "../../../shape/members";
import { defOf } from "../../../shape/schema";
import type { FieldTree } from "../merge/field-tree";
import type { ResourceOptions } from "../../options/options";

// A resource's state in Harlem: each row once, in `rows`, and three private models about them. So it is hydrated,
// persisted, undone and reset like any store's.

/** What one page's reply said. */
export interface Page {
  ids: readonly unknown[];
  /** How many ids it had. A row that is created or found gone later changes `ids` alone, which moves the total. */
  size: number;
  total?: number;
  /** How many of the server's rows lie before the next page. */
  end?: number;
  /** The position of the page after it, if there is one. */
  next?: string | number;
}

/** A row of `$lists`. */
export interface ListEntry {
  key: string;
  parent?: string;
  /** The fields that any of its rows ever had. */
  fields?: FieldTree;
  pages: readonly Page[];
}

/** A row of `$facts`: what is known about a row. One that a list gave whole, or that was added by hand, has none. */
export interface RowMetadata {
  key: RowKey;
  /** The fields that no reply has given in full. */
  unknown?: readonly string[];
  /** The fields that a `get` or a write gave, which lighter lists leave alone. `true` for all. */
  detail?: readonly string[] | true;
  /** It has the fields of `listShape`, and lacks some of `shape`. */
  partial?: boolean;
  /** The version that gave a field, where that is older than the row's. */
  versions?: Fields;
  /** The `get`s that have succeeded, by parent and query. */
  loadedBy?: readonly string[];
  /** The parents that no longer have it, while another does. */
  goneFrom?: readonly string[];
  /** This id is another spelling of that one, or the row had it before it was `renamed`. */
  sameAs?: unknown;
  renamed?: boolean;
}

/** `$current`: the list and the row that were last asked for. */
export interface Current {
  list?: string;
  id?: unknown;
  parent?: string;
}

export type RowKey = string | number;

export function rowKey({ group, id }: RowAddress): RowKey {
  return group === undefined ? (idKey(id) as RowKey) : stableKey([group, idKey(id)]);
}

const ANY_ROW = /* @__PURE__ */ looseObject({});

/** A row with the fields of `first`, and any of `second`. */
function withAnyOf(first: ZodType, second: ZodType): ZodType[] {
  const extras = mapFields(objectOf(second).shape, (field: ZodType) => optional(field));
  const objects = defOf(first).left ? [objectOf(first)] : objectsIn(first);
  return objects.map((object) => object.clone({ ...object.def, shape: { ...extras, ...object.shape } }));
}

/** `own` are the resource's own models, which may replace `rows`. */
export function resourceModels({ one, many }: ModelFactory, options: ResourceOptions, own: Models): Models {
  const { shape, listShape, identifier, perParent } = options;
  const keyed = { identifier: "key", private: true };
  return {
    ...own,
    rows: {
      ...(own.rows ?? many(shape, { identifier })),
      kind: perParent ? "record" : "list",
      storedShape: listShape && unionOf([...withAnyOf(shape, listShape), ...withAnyOf(listShape, shape)]),
    },
    $facts: { ...many(ANY_ROW, keyed), describes: "rows" },
    $lists: { ...many(ANY_ROW, keyed), formerly: ["$ids", "$pages"] },
    $current: { ...one(ANY_ROW, { private: true }), formerly: ["$asked"] },
  };
}
