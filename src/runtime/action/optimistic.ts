import { type Fields, isList, isPlain, mapFields } from "../data/fields";
import { copy } from "../data/immutable";
import { type Cell, confirmedValue, show } from "../model/cell";
import { applyChange, type Change } from "../model/change";
import { mutate, type Write } from "../model/commit";
import { zero } from "../shape/zero";
import type { ActionHost, Run } from "./context";
import type { ActionCall } from "./options";
import { type Aim, aimCommits, nameRow, sentFields } from "./plan";
import type { Draft } from "./request";

/** The real id, once an optimistic row has one. */
export function realId(store: ActionHost, id: unknown): unknown {
  return store.temporary.get(String(id))?.id ?? id;
}

/** Puts real ids in place of temporary ones, at any depth. `waiting` collects the creates that have given none yet. */
export function realIds<Value>(store: ActionHost, value: Value, waiting?: Promise<unknown>[]): Value;
export function realIds(store: ActionHost, value: unknown, waiting?: Promise<unknown>[]): unknown {
  const inner = (item: unknown): unknown => realIds(store, item, waiting);
  if (!store.temporary.size) return value;
  if (typeof value === "object") {
    return isList(value) ? value.map(inner) : isPlain(value) ? mapFields(value, inner) : value;
  }
  const row = store.temporary.get(String(value));
  if (row && row.id == null) waiting?.push(row.created);
  return row?.id ?? value;
}

/** Of the identifier's own type, and far from any id that a server gives. */
function temporaryId({ store, cell }: Aim): unknown {
  const id = -1e15 - ++store.scope.clock;
  const type = typeof zero(cell.definition.shape.shape[cell.identifier!]!);
  return type === "string" ? `temp${id}` : type === "bigint" ? BigInt(id) : id;
}

function guess(
  aim: Aim,
  data: unknown,
  { action: { where, definition } }: Run,
  newId: (aim: Aim, index: number) => unknown,
): Change | undefined {
  const { cell, change } = aim;
  const id = cell.identifier;
  const fromBody = definition.options.optimistic === true;
  let { mode } = change;
  if (mode === "reset") return change;
  if (cell.kind === "record" && change.key === undefined) {
    return { ...change, value: mode === "remove" && fromBody ? aim.param : data };
  }

  // A body that is saved over an existing row may hold just some of its fields.
  if (fromBody && definition.method !== "POST" && (mode === "add" || (mode === "set" && cell.kind === "one"))) {
    mode = "patch";
  }
  if (mode === "patch" || mode === "remove") {
    const name = (row: unknown, param?: unknown): Change =>
      nameRow({ ...aim, param, change: { ...change, mode } }, sentFields(cell, row), where);
    return isList(data) ? { ...change, mode, value: data.map((row) => name(row).value) } : name(data, aim.param);
  }
  const complete = (row: unknown, index = 0): Fields => {
    const fields = sentFields(cell, row);
    return {
      ...(zero(cell.definition.shape) as Fields),
      ...fields,
      ...(id && { [id]: fields[id] ?? newId(aim, index) }),
    };
  };
  return isList(data)
    ? { ...change, value: data.map(complete) }
    : isPlain(data)
      ? { ...change, value: complete(data) }
      : undefined;
}

export interface PendingWrite {
  /** The rows that the write is about, as far as they are known. */
  writes: readonly Write[];
  /** Takes the layers off for the commit that follows, and learns the real ids from it. */
  confirm(writes: readonly Write[]): void;
}

/** Shows a write over the confirmed values until the run ends. */
export function showOptimistic(run: Run, draft: Draft, done: Promise<unknown>): PendingWrite {
  const { action, call } = run;
  const { store } = action;
  const { plugin } = action.definition;
  const { optimistic } = action.definition.options;
  const ids: unknown[] = [];
  const newId = (aim: Aim, index: number): unknown => {
    if (!(index in ids)) store.temporary.set(String((ids[index] = temporaryId(aim))), { created: done });
    return ids[index];
  };
  const layers = store.scope.run((): Write[] => {
    const data =
      typeof optimistic === "function"
        ? copy(optimistic({ ...call, params: draft.params, body: draft.body } as ActionCall<never>))
        : draft.body;
    const writes = aimCommits(run, draft, draft.request).flatMap((aim) => {
      const change = data === undefined && optimistic !== true ? undefined : guess(aim, data, run, newId);
      // Throws now, if it is going to, and not at some later commit under this layer.
      if (change) applyChange(aim.cell, confirmedValue(aim.cell), change);
      return change ? [{ store, cell: aim.cell, change }] : [];
    });
    return [...writes, ...(plugin?.extend?.(writes, call, store) ?? [])];
  });
  const refresh = (name: string): void => {
    for (const layer of layers) {
      mutate(layer, name, layer.change.value, () => show(layer.cell, confirmedValue(layer.cell)));
    }
  };
  const lift = (): void => {
    for (const layer of layers) layer.cell.layers = layer.cell.layers.filter((other) => other !== layer);
  };

  for (const layer of layers) layer.cell.layers = [...layer.cell.layers, layer];
  refresh("optimistic");
  run.onEnd.push((error) => {
    lift();
    if (error) refresh("rollback");
  });

  return {
    writes: layers,
    confirm(writes) {
      lift();
      const created = writes.find(({ change }) => change.mode === "add" || change.mode === "set");
      ids.forEach((id, index) => {
        const row = [created?.change.value].flat()[index] as Fields | undefined;
        Object.assign(store.temporary.get(String(id)) ?? {}, { id: row?.[(created?.cell as Cell).identifier!] });
      });
      // In the same step, so that a pending edit or delete never lets go of its row.
      if (ids.length) {
        for (const cell of Object.values(store.cells)) {
          for (const layer of cell.layers) layer.change = realIds(store, layer.change);
        }
      }
    },
  };
}
