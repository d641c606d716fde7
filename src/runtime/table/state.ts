import type { ZodType } from "zod";
import { type Fields, mapFields, own } from "../data/fields";
import { equal } from "../data/immutable";
import type { TableSort } from "./definition";
import { defaultOf, type FilterValue, readTexts, textsOf } from "./filter-values";

/** All that the visitor has chosen. It is replaced as a whole, and is what the URL holds. */
export interface TableState {
  filters: Record<string, FilterValue>;
  sorting: readonly TableSort[];
  page: number;
  /** Absent where the server decides. */
  pageSize?: number;
  /** The cursor that asks for `page`, where the resource pages by cursors. */
  cursor?: string;
}

/** What a table's state may be. */
export interface TableRules {
  fields: Record<string, ZodType>;
  sortable: readonly string[];
  maxPageSize: number;
  byCursor: boolean;
  defaults: TableState;
}

/** The table's part of a URL's query, by name. */
export type UrlState = Record<string, string[]>;

/** The names in the URL that are not those of filters. */
export const OWN_NAMES = ["sort", "page", "pageSize", "cursor"];

export function defaultFilters(fields: TableRules["fields"]): TableState["filters"] {
  return mapFields(fields, defaultOf);
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > 0;
}

/** The sortable fields among these, each once. */
export function limitSorting({ sortable }: TableRules, sorting: readonly TableSort[]): TableSort[] {
  return sorting
    .filter(({ id }, index) => sortable.includes(id) && sorting.findIndex((other) => other.id === id) === index)
    .map(({ id, desc }) => ({ id, desc: !!desc }));
}

export function formatSorting(sorting: readonly TableSort[]): string {
  return sorting.map(({ id, desc }) => (desc ? `-${id}` : id)).join();
}

function readSorting(rules: TableRules, text: string | undefined): readonly TableSort[] {
  if (text === "") return [];
  const asked = (text?.split(",") ?? []).map((part) => ({ id: part.replace(/^-/, ""), desc: part.startsWith("-") }));
  const allowed = limitSorting(rules, asked);
  return allowed.length ? allowed : rules.defaults.sorting;
}

function readCount(text = "", max = 1e9): number | undefined {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  return isCount(count) && count <= max ? count : undefined;
}

/** Each value that is missing or bad falls back to its default, and the others stand. */
export function stateFromUrl(rules: TableRules, url: UrlState): TableState {
  const { fields, defaults, byCursor } = rules;
  const page = readCount(url.page?.[0]) ?? 1;
  const cursor = (byCursor && page > 1 && url.cursor?.[0]) || undefined;
  return {
    filters: mapFields(fields, (field, name) => {
      const texts = own(url, name);
      return (texts && readTexts(field, texts)) ?? defaults.filters[name]!;
    }),
    sorting: readSorting(rules, url.sort?.[0]),
    page: byCursor && !cursor ? 1 : page,
    pageSize: readCount(url.pageSize?.[0], rules.maxPageSize) ?? defaults.pageSize,
    cursor,
  };
}

function allTexts({ filters, sorting, page, pageSize, cursor }: TableState): UrlState {
  const texts: Fields = { sort: formatSorting(sorting), page, pageSize, cursor };
  return {
    ...mapFields(filters, ({ sent }) => textsOf(sent)),
    ...mapFields(texts, (text) => [String(text ?? "")]),
  };
}

/** What differs from the defaults. */
export function urlFromState({ defaults }: TableRules, state: TableState): UrlState {
  const usual = allTexts(defaults);
  return Object.fromEntries(Object.entries(allTexts(state)).filter(([name, texts]) => !equal(texts, usual[name])));
}
