import { isProxy } from "vue";
import { isList, isPlain } from "../../data/fields";
import type { ScopeState } from "../../scope/snapshot";
import { type Owners, packTable } from "./pack";
import type { Positions, Reference, Table } from "./unpack";

type List = readonly unknown[];

interface Tables {
  byList: Map<unknown, Table>;
  owners: Owners;
  /** Row → position, for the lists that have been searched. */
  indexes: Map<List, Map<unknown, number>>;
}

/** A proxy, or an instance of a subclass, is for Nuxt's reducers or the app's. */
function isOrdinaryList(value: unknown): value is List {
  return isList(value) && !isProxy(value) && Object.getPrototypeOf(value) === Array.prototype;
}

/** The values of list models, and the lists that other models hold under a key. */
function listsIn({ state }: ScopeState): List[] {
  const values = Object.values(state).flatMap((models) => Object.values(models));
  const candidates = values.flatMap((value) => (isPlain(value) ? Object.values(value) : [value]));
  return [...new Set(candidates)].filter(isOrdinaryList).filter((list) => list.length > 0);
}

function packLists(lists: readonly List[]): Tables {
  const tables: Tables = { byList: new Map(), owners: new Map(), indexes: new Map() };
  for (const list of lists) {
    const table = packTable(list, tables.owners);
    if (table) tables.byList.set(list, table);
  }
  return tables;
}

function positionIn(list: List, row: unknown, { indexes }: Tables): number | undefined {
  if (row === list[0]) return 0;
  if (!indexes.has(list)) indexes.set(list, new Map(list.map((other, position) => [other, position])));
  return indexes.get(list)!.get(row);
}

function positionsIn(list: List, rows: List, tables: Tables): Positions | undefined {
  const start = positionIn(list, rows[0], tables);
  if (start === undefined) return;
  // Not `every`, which passes over holes.
  const isRun = rows.findIndex((row, index) => !row || row !== list[start + index]) < 0;
  if (isRun) return { start, end: start + rows.length };
  const positions = Array.from(rows, (row) => positionIn(list, row, tables));
  return positions.every((position) => position !== undefined) ? positions : undefined;
}

/** For a row of a table, or a list of rows that are all of one table. */
function referenceTo(value: object, tables: Tables): Reference | undefined {
  const isSeveral = isOrdinaryList(value);
  const list = tables.owners.get(isSeveral ? value[0] : value);
  if (!list || !tables.byList.has(list)) return;
  const positions = isSeveral ? positionsIn(list, value, tables) : positionIn(list, value, tables);
  return positions === undefined ? undefined : [JSON.stringify(positions), list, true];
}

/**
 * Sends the stores' lists as tables. Wherever else the payload has their rows, as in a call's result or in what
 * `useAsyncData` returned, it refers to the table. So a row travels once, and is one object in the browser too.
 */
export function createRowsReducer(stateOf: () => ScopeState | undefined): (value: unknown) => unknown {
  let tables: Tables | undefined;

  return (value) => {
    if (!value || typeof value !== "object") return;
    if (!tables) {
      const state = stateOf();
      if (!state) return;
      tables = packLists(listsIn(state));
    }
    return tables.byList.get(value) ?? referenceTo(value, tables);
  };
}
