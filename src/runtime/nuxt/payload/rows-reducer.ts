import { isProxy } from "vue";
import { isList, isPlain } from "../../data/fields";
import type { ScopeState } from "../../scope/snapshot";
import { packTable } from "./pack";
import type { Reference, Table } from "./unpack";

type List = readonly unknown[];

/** The lists that are packed, and where each of their rows is. */
interface Tables {
  byList: Map<unknown, Table>;
  places: Map<unknown, { list: List; position: number }>;
}

/** The values of list models, and the lists that other models hold under a key. */
function listsIn({ state }: ScopeState): List[] {
  const values = Object.values(state).flatMap((models) => Object.values(models));
  return values.flatMap((value) => (isPlain(value) ? Object.values(value) : [value])).filter(isListOfRows);
}

function isListOfRows(value: unknown): value is List {
  return isList(value) && value.length > 0 && value.every(isPlain);
}

function packLists(lists: readonly List[]): Tables {
  const { byList, places }: Tables = { byList: new Map(), places: new Map() };
  for (const list of lists) {
    const sharesRows = list.some((row) => places.has(row));
    const table = sharesRows ? undefined : packTable(list);
    if (!table) continue;
    byList.set(list, table);
    list.forEach((row, position) => places.set(row, { list, position }));
  }
  return { byList, places };
}

/** For a row of a table, or a list of rows that are all of one table. */
function referenceTo(value: object, { places }: Tables): Reference | undefined {
  const first = places.get(isList(value) ? value[0] : value);
  if (!first) return;
  if (!isList(value)) return [JSON.stringify(first.position), first.list, true];
  // Nuxt's reducers, or the app's, unwrap such a list first.
  if (isProxy(value) || Object.getPrototypeOf(value) !== Array.prototype) return;

  const positions: number[] = [];
  for (const row of value) {
    const place = places.get(row);
    if (place?.list !== first.list) return;
    positions.push(place.position);
  }
  return [JSON.stringify(positions), first.list, true];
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
