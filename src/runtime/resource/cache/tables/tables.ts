import { type Fields, isList, isPlain, own } from "../../../data/fields";
import { equal } from "../../../data/immutable";
import { EXPLAINS } from "../../../diagnostics/environment";
import { ActionCommitError, at } from "../../../diagnostics/errors";
import { log } from "../../../diagnostics/log";
import { paramsIn } from "../../../http/url";
import { type Cell, confirmedValue } from "../../../model/cell";
import type { Change } from "../../../model/change";
import { type RowAddress, rowsIn } from "../../../model/changed-rows";
import { commit, type Write } from "../../../model/commit";
import { fieldsOfId, idOf, nameOfIdentifier, toId } from "../../../model/identifier";
import { type Rows, rowWithId } from "../../../model/row-index";
import { realId } from "../../../optimistic/temporary-ids";
import type { StoreInstance } from "../../../scope/instance";
import { describe } from "../../../shape/describe";
import { idParamsOf, type ResourceOptions } from "../../options/options";
import { type Current, type ListEntry, type Page, rowKey, type RowKey, type RowMetadata } from "./models";

/** A resource's four models in one scope. Anyone may read them, and only a commit changes them. */
export interface Tables {
  readonly store: StoreInstance;
  readonly options: ResourceOptions;
  /** The URL parameters that name a parent. */
  readonly parentParams: readonly string[];
  readonly rows: Cell;
  readonly metadata: Cell;
  readonly entries: Cell;
  readonly current: Cell;
}

/** A `matches` that throws must fail no write, and no render. It is reported once, and the server then decides. */
function guarded(store: StoreInstance, matches: NonNullable<ResourceOptions["matches"]>): typeof matches {
  let reported = false;
  return (row, query) => {
    try {
      return matches(row, query);
    } catch (error) {
      if (!reported) {
        log(store.scope, "error", at(store.name, "matches threw. Make it take any query, an empty one too."), error);
      }
      reported = true;
      return false;
    }
  };
}

export function tablesOf(store: StoreInstance, options: ResourceOptions): Tables {
  const { url, template, routes, perParent } = options;
  const listUrl = !perParent && routes?.list && routes.list.url;
  const { rows, $facts, $lists, $current } = store.cells;
  return {
    store,
    options: { ...options, matches: options.matches && guarded(store, options.matches) },
    parentParams: paramsIn(listUrl ? { url: listUrl, template: true } : { url, template }).map(({ name }) => name),
    rows: rows!,
    metadata: $facts!,
    entries: $lists!,
    current: $current!,
  };
}

// Parents, and the addresses of rows.

/** The parent that these parameters name: `""` where the URL has none, and nothing where one is missing. */
export function parentOf({ parentParams, store }: Tables, params: Fields | undefined): string | undefined {
  const values = parentParams.map((name) => realId(store.scope, own(params, name)));
  return values.some((value) => value == null)
    ? undefined
    : values.map((value) => encodeURIComponent(String(value))).join("/");
}

export function requireParent({ parentParams }: Tables, parent: string | undefined, where: string): string {
  if (parent !== undefined) return parent;
  const advice = `Name the parent with params: { ${parentParams.join(", ")} }.`;
  throw new ActionCommitError(at(where, `its rows are kept per parent. ${advice}`));
}

/** The key in `rows` for a parent's rows. There is none unless they are kept per parent. */
export function groupOf({ options }: Tables, parent: string | undefined): string | undefined {
  return options.perParent ? (parent ?? "") : undefined;
}

/** The same for the parent that these parameters name. */
export function groupOfParams(tables: Tables, params: Fields | undefined): string | undefined {
  return groupOf(tables, parentOf(tables, params));
}

export function idOfRow({ rows }: Tables, row: Fields | undefined): unknown {
  return idOf(row, rows.identifier);
}

/** The id that an app has given. Nothing while it is missing, or a field of it is. */
export function givenId({ rows, store }: Tables, given: unknown): unknown {
  const identifier = rows.identifier!;
  if (given == null || !isList(identifier) || isPlain(given)) return toId(given, identifier);
  const problem = `its rows are told apart by ${nameOfIdentifier(identifier)}, and the id is ${describe(given)}.`;
  throw new TypeError(at(store.name, problem, EXPLAINS && `Pass { ${identifier.join(", ")} }.`));
}

/** The same parameters, for the row with this id. */
export function paramsOfRow(tables: Tables, params: Fields | undefined, id: unknown): Fields {
  return { ...params, ...fieldsOfId(idParamsOf(tables.rows.identifier), id) };
}

/** The row that a call's parameters name. */
export function addressOf(tables: Tables, params: Fields | undefined): RowAddress {
  return {
    group: groupOfParams(tables, params),
    id: realId(tables.store.scope, idOf(params, idParamsOf(tables.rows.identifier))),
  };
}

/** The rows on a list's pages. */
export function addressesIn(tables: Tables, { parent, pages }: Pick<ListEntry, "parent" | "pages">): RowAddress[] {
  const group = groupOf(tables, parent);
  return pages.flatMap(({ ids }) => ids.map((id) => ({ group, id })));
}

// Reading.

/** Reads a model: what it shows, reactively; what it shows; or its confirmed value. */
export type Reader = (cell: Cell) => unknown;

export const tracked: Reader = (cell) => cell.state[cell.key];

/** For calls, so that one made in an effect does not subscribe to the state. */
export const untracked: Reader = (cell) => cell.raw[cell.key];

export function rowAt({ rows }: Tables, { group, id }: RowAddress, read: Reader = confirmedValue): Fields | undefined {
  return rowWithId(rowsIn(read(rows), group), rows.identifier!, id);
}

/** The rows, by their key in `rows`. */
export function rowGroups({ rows }: Tables, read: Reader = confirmedValue): [group: string | undefined, rows: Rows][] {
  const value = read(rows);
  return isList(value) ? [[undefined, value as Rows]] : Object.entries(value as Record<string, Rows>);
}

export function allAddresses(tables: Tables, read?: Reader): RowAddress[] {
  return rowGroups(tables, read).flatMap(([group, rows]) => rows.map((row) => ({ group, id: idOfRow(tables, row) })));
}

export function metadataAt(
  tables: Tables,
  address: RowAddress,
  read: Reader = confirmedValue,
): RowMetadata | undefined {
  const metadata = read(tables.metadata) as Rows;
  return metadata.length ? (rowWithId(metadata, "key", rowKey(address)) as RowMetadata | undefined) : undefined;
}

export function entryOf(tables: Tables, key: string | undefined, read: Reader = confirmedValue): ListEntry | undefined {
  return rowWithId(read(tables.entries) as Rows, "key", key) as ListEntry | undefined;
}

export function allEntries({ entries }: Tables): readonly ListEntry[] {
  return confirmedValue(entries) as ListEntry[];
}

export function pagesOf(tables: Tables, key: string | undefined, read?: Reader): readonly Page[] {
  return entryOf(tables, key, read)?.pages ?? [];
}

export function currentOf({ current }: Tables): Current {
  return confirmedValue(current) as Current;
}

// Writing.

export function writeTo({ store }: Tables, cell: Cell, change: Change): Write {
  return { store, cell, change };
}

export function removeKeys(tables: Tables, cell: Cell, keys: readonly RowKey[]): Write[] {
  return keys.length ? [writeTo(tables, cell, { mode: "remove", value: keys.map((key) => ({ key })) })] : [];
}

export function saveEntries(tables: Tables, entries: readonly ListEntry[]): Write[] {
  return entries.length ? [writeTo(tables, tables.entries, { mode: "add", value: entries, upsert: true })] : [];
}

/** The write that changes the ids on the pages of some lists. */
export function rewriteEntries(
  tables: Tables,
  applies: (entry: ListEntry) => boolean,
  rewrite: (ids: readonly unknown[]) => readonly unknown[],
): Write[] {
  const changed = allEntries(tables)
    .filter(applies)
    .flatMap((entry) => {
      const pages = entry.pages.map((page) => ({ ...page, ids: rewrite(page.ids) }));
      return equal(pages, entry.pages) ? [] : [{ ...entry, pages }];
    });
  return saveEntries(tables, changed);
}

export function setCurrent(tables: Tables, next: Current): void {
  const old = currentOf(tables);
  if (equal(old, { ...old, ...next })) return;
  commit(tables.store.scope, [writeTo(tables, tables.current, { mode: "patch", value: next })], "cache");
}
