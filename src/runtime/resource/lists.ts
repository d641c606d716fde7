import type { ZodObject } from "zod";
import { stableKey } from "../action/cache";
import type { ActionHost } from "../action/context";
import type { Call } from "../action/options";
import { type Fields, own } from "../data/fields";
import { rowsAt } from "../model/change";
import { commit, type Write } from "../model/commit";
import type { ModelFactory, Models } from "../model/definition";
import { findRow, idKey, type Rows } from "../model/row-index";
import { factory } from "../shape/factory";
import type { Page } from "./paging";

// A resource keeps each row once, in `rows`. A list is a run of pages, each under its own key in `$ids` and `$pages`,
// so that a refresh replaces one page at a time and the ordering rule holds for each.

export function resourceModels({ one, many }: ModelFactory, shape: ZodObject, identifier: string | undefined): Models {
  const anything = factory.object({}).loose();
  return {
    rows: many(shape, { identifier }),
    $ids: many(anything, { kind: "record", identifier: "id", private: true }),
    $pages: many(anything, { kind: "record", private: true }),
    // The list and the row that were last asked for.
    $asked: one(anything, { private: true }),
  };
}

export function listKey({ params, query }: Call): string {
  return stableKey([params ?? {}, query ?? {}]);
}

export function pageKey(list: string, index: number): string {
  return `${index}${list}`;
}

export function listOfPage(page: string): string {
  return page.slice(page.indexOf("["));
}

/** What a model shows now. A call reads the state untracked, so that making it in an effect does not subscribe to it. */
export function shown<Value>(store: ActionHost, model: string, tracked = true): Value {
  return store.cells[model]![tracked ? "state" : "raw"][model] as Value;
}

export function write(store: ActionHost, model: string, change: Write["change"]): Write {
  return { store, cell: store.cells[model]!, change };
}

export function ask(store: ActionHost, asked: { list?: string; id?: unknown }): void {
  const old = shown<Fields>(store, "$asked", false);
  if (Object.entries(asked).some(([key, value]) => old[key] !== value)) {
    commit(store.scope, [write(store, "$asked", { mode: "patch", value: asked })], "cache");
  }
}

/** The pages of a list that are loaded, up to the one that has no next. */
export function pagesOf(store: ActionHost, list: string | undefined, tracked = true): Page[] {
  const all = shown<Record<string, Page[]>>(store, "$pages", tracked);
  const pages: Page[] = [];
  for (
    let page;
    list && (!pages.length || pages.at(-1)!.next !== undefined) && (page = own(all, pageKey(list, pages.length))?.[0]);
  ) {
    pages.push(page);
  }
  return pages;
}

export function rowById(store: ActionHost, id: unknown, tracked = true): Fields | undefined {
  const rows = shown<Rows>(store, "rows", tracked);
  return rows[findRow(rows, store.cells.rows!.identifier!, id)];
}

export interface List {
  rows: Rows;
  total: number;
  hasMore: boolean;
}

/** A row that slid into the next page between two requests is listed once. `previous` is kept while its rows are. */
export function readList(store: ActionHost, list: string | undefined, previous?: List): List {
  const pages = pagesOf(store, list);
  const seen = new Set<unknown>();
  const all = shown<Rows>(store, "rows");
  const field = store.cells.rows!.identifier!;
  const rows: Fields[] = [];
  // The server's total, moved by the rows that were created or deleted since it was counted.
  let moved = 0;
  for (let index = 0; list && index < Math.max(pages.length, 1); index++) {
    moved -= pages[index]?.size ?? 0;
    for (const { id } of rowsAt(shown(store, "$ids"), pageKey(list, index))) {
      const row = all[findRow(all, field, id)];
      if (row) moved++;
      if (row && seen.size < seen.add(idKey(id)).size) rows.push(row);
    }
  }
  const last = pages.at(-1);
  const same = previous?.rows.length === rows.length && previous.rows.every((row, index) => row === rows[index]);
  return {
    rows: same ? previous.rows : rows,
    total: last?.total === undefined ? rows.length : last.total + moved,
    hasMore: last?.next !== undefined,
  };
}
