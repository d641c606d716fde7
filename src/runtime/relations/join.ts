import { toValue } from "vue";
import { type Fields, isList } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import type { Cell } from "../model/cell";
import type { Rows } from "../model/row-index";
import { haveSameRows } from "../model/rows";
import { checkIncludes, type Includes } from "../query/include";
import { cacheOf, type ResourceCache } from "../resource/index";
import { instanceOf } from "../scope/instance";
import type { Pass, RelationValue } from "./definition";
import { loaderOf } from "./loads";

/** Starts a pass, and returns the function that adds its relations to a row. */
type Joiner = (pass: Pass) => (row: Fields) => Fields;

/** An equal list keeps its identity. */
export function keepList(previous: unknown, rows: Rows): Rows {
  return isList(previous) && haveSameRows(previous as Rows, rows) ? (previous as Rows) : rows;
}

/** A joined row is the same object for as long as the row and its related rows are, so no other row renders. */
export function useJoiner(cell: Cell, include: Includes, caches: Set<ResourceCache>): Joiner {
  if (EXPLAINS) checkIncludes(cell, include);
  const joinedRows = new WeakMap<Fields, Fields>();
  const relations = Object.entries(include as unknown as Record<string, RelationValue>).map(([name, relation]) => {
    const cache = cacheOf(instanceOf(relation.resource));
    caches.add(cache);
    cache.retention.noteRelation();
    const reader = relation.useReader(cache, cell);
    const joiner = useJoiner(cache.rows, relation.include ?? {}, caches);

    return (pass: Pass) => {
      cache.retention.noteShown("rows");
      void loaderOf(cache).landed.value;
      const read = reader(pass, { params: toValue(relation.params) });
      const join = joiner(pass);
      return (row: Fields, joined: Fields): Fields => {
        const related = read(row) as Rows | Fields | null;
        const value = isList(related) ? keepList(joined[name], related.map(join)) : related && join(related as Fields);
        return value === joined[name] ? joined : { ...joined, [name]: value };
      };
    };
  });

  return (pass) => {
    const steps = relations.map((start) => start(pass));
    return (row) => {
      const joined = steps.reduce((next, step) => step(row, next), joinedRows.get(row) ?? row);
      joinedRows.set(row, joined);
      return joined;
    };
  };
}
