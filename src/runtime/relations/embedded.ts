import type { ZodType } from "zod";
import { type Fields, filterFields, isList, isPlain, own, toList } from "../data/fields";
import { equal, merge } from "../data/immutable";
import type { Cell } from "../model/cell";
import type { RowAddress } from "../model/changed-rows";
import { commit, observeCommits } from "../model/commit";
import { idKey } from "../model/identifier";
import type { Rows } from "../model/row-index";
import { type FieldTree, idOfRow, type ResourceCache, rowAt, type RowsChange, writeTo } from "../resource/index";
import { objectOf } from "../shape/members";
import { hasDefault, zero } from "../shape/zero";
import { loaderOf } from "./loads";

/** False for an id of several fields, which is an object too. */
export function isEmbedded({ rows: { identifier } }: ResourceCache, reference: unknown): reference is Fields {
  if (!isPlain(reference)) return false;
  return !isList(identifier) || Object.keys(reference).some((key) => !identifier.includes(key));
}

/** For each embedded row, the last row that it was joined with, and the result. Each is freed with its embedded row. */
const joinedRows = /* @__PURE__ */ new WeakMap<Fields, { row: Fields; joined: Fields }>();

/** A resource's row as one parent shows it: with the fields that are that parent's own, such as a role in a film. */
export function withOwnFields(cache: ResourceCache, row: Fields, embedded: Fields, address: RowAddress): Fields {
  const last = joinedRows.get(embedded);
  if (last?.row === row) return last.joined;
  const wasCleared = (key: string): boolean => own(cache.writes.of(address)?.before, key) !== undefined;
  const ownFields = filterFields(embedded, (_, key) => own(row, key) === undefined && !wasCleared(key));
  const joined = merge(row, ownFields);
  joinedRows.set(embedded, { row, joined });
  return joined;
}

/**
 * Returns the test of whether an embedded field says something about the link, and not about the related row. Such a
 * field is one that the shape lacks, or an optional one that is an object or that differs among the copies of one row.
 */
function linkFieldTest(cache: ResourceCache, rows: Rows): (row: Fields, key: string) => boolean {
  const { shape } = objectOf(cache.options.listShape ?? cache.options.shape);
  const firstCopies = new Map<unknown, Fields>();
  const differing = new Set<string>();
  for (const row of rows) {
    const id = idKey(idOfRow(cache, row));
    const first = firstCopies.get(id) ?? row;
    firstCopies.set(id, first);
    for (const key of Object.keys({ ...first, ...row })) {
      if (!equal(own(first, key), own(row, key))) differing.add(key);
    }
  }
  return (row, key) => {
    const field = own<ZodType>(shape, key) ?? own<ZodType>(objectOf(cache.options.shape).shape, key);
    return !field || (!!field._zod.optout && (isPlain(row[key]) || differing.has(key)));
  };
}

/**
 * Puts the rows that a parent embeds into their resource, as replies bring them. It returns the function that does so
 * for those which came earlier.
 *
 * A row that the resource lacks is added, if it is whole. One that it has takes the embedded fields only from a reply,
 * which shows that no write to that row came later.
 */
export function useEmbedded(
  cache: ResourceCache,
  parents: Cell,
  referenceIn: (parent: Fields) => unknown,
  findGroup: () => string | undefined,
): (rows: Rows) => void {
  const { scope } = cache.store;
  const { shape } = objectOf(cache.options.listShape ?? cache.options.shape);
  const { embedded } = loaderOf(cache);
  /** The fields that the server is known to embed. One that has only ever shown its default may have been left out. */
  const fields: FieldTree = {};

  function store(rows: Rows, began?: number): void {
    if (rows.every((row) => embedded.has(row))) return;
    const group = findGroup();
    const isOfLink = linkFieldTest(cache, rows);
    const added: Fields[] = [];
    const patches: Fields[] = [];
    for (const given of rows) {
      const address = { group, id: idOfRow(cache, given) };
      const cached = rowAt(cache, address);
      // What the resource's own replies have given is the row's, whatever it looks like.
      const row = filterFields(given, (_, key) => own(cached, key) !== undefined || !isOfLink(given, key));
      let isWhole = true;
      for (const [key, schema] of Object.entries(shape)) {
        if (!(key in row)) isWhole &&= !!schema._zod.optout;
        else if (!hasDefault(schema) || !equal(row[key], zero(schema))) fields[key] = true;
      }
      if (embedded.has(given) || address.id == null || !(cached || isWhole)) continue;
      embedded.add(given);
      if (!cached) {
        added.push(row);
        cache.retention.markEvictable(group, [address.id]);
      } else if (began !== undefined && !cache.writes.wasWrittenSince(address, began)) {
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
        const references = toList(change.value).filter(isPlain).flatMap(referenceIn);
        store(
          references.filter((reference) => isEmbedded(cache, reference)),
          order.began,
        );
      }
    },
  });
  return store;
}
