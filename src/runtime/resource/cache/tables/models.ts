import type { ZodType } from "zod";
import { looseObject, optional } from "zod/mini";
import { mapFields } from "../../../data/fields";
import { stableKey } from "../../../data/key";
import type { RowAddress } from "../../../model/changed-rows";
import type { ModelFactory, Models } from "../../../model/definition";
import { idKey } from "../../../model/identifier";
import { unionOf } from "../../../shape/derive";
import { objectOf, objectsIn } from "../../../shape/members";
import { defOf } from "../../../shape/schema";
import type { ResourceOptions } from "../../options/options";
import type { FieldTree } from "../merge/field-tree";
import type { Metadata } from "../merge/metadata";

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
  /** What `listMeta` has read from the latest reply. */
  meta?: unknown;
}

/** A row of `$facts`. */
export interface RowMetadata extends Metadata {
  key: RowKey;
}

/** `$current`: the list and the row that were last asked for. */
export interface Current {
  /** The fields in which replies had nested ones that the shape lacks, by their names in the API. */
  wider?: readonly string[];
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
