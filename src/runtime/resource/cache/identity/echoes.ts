import type { Run } from "../../../action/context";
import { type Fields, toList } from "../../../data/fields";
import { SERVER } from "../../../diagnostics/environment";
import { isSameId } from "../../../model/identifier";
import type { Rows } from "../../../model/row-index";
import { HOLD_BACK_MS, isCreate, mayEchoIn } from "../../../optimistic/echo";
import { addLayer, type Layer, removeLayer, rewriteLayers, showLayers } from "../../../optimistic/layers";
import type { Owner } from "../owner";
import { idOfRow, rowAt, type Tables } from "../tables/tables";
import type { Identity } from "./identity";

/** A create that is on its way, and is shown under a temporary id. */
interface PendingCreate {
  layer: Layer;
  /** The layers that hide rows which may be this one, as the server has it. */
  heldBack: Layer[];
  timer?: ReturnType<typeof setTimeout>;
}

/** Rows that are about to be committed. */
interface IncomingRows {
  rows: Rows;
  group?: string;
  parent?: string;
  /** They are a page that was never loaded. It may be all new rows, and must not stay empty. */
  isFirstLoad?: boolean;
}

function sharesText(row: Fields, { change }: Layer): boolean {
  const texts = (toList(change.value) as Rows).flatMap((pending) => Object.entries(pending));
  return texts.some(([key, value]) => value && typeof value === "string" && row[key] === value);
}

/** The creates that are on their way, and the rows that are hidden since they may be their echoes. */
export class Echoes implements Owner {
  private readonly creates = new Map<Run, PendingCreate>();

  constructor(
    private readonly tables: Tables,
    private readonly identity: Identity,
  ) {}

  /** Call it as a write that is shown leaves for the server. */
  expect(run: Run, layer: Layer): void {
    if (this.creates.has(run) || !isCreate(this.tables.store.scope, layer)) return;
    this.creates.set(run, { layer, heldBack: [] });
    run.onEnd.push(() => this.release(run));
  }

  /** Call it just before the rows are committed. On a first load, only those wait that look like the pending row. */
  holdBack(incoming: IncomingRows): void {
    const { tables, identity } = this;
    const { store, rows: cell } = tables;
    function isUnknown(row: Fields): boolean {
      const address = { group: incoming.group, id: idOfRow(tables, row) };
      return !rowAt(tables, address) && identity.idBeforeRename(address) === undefined;
    }

    for (const [run, create] of this.creates) {
      const unknown = mayEchoIn(create.layer, incoming) ? incoming.rows.filter(isUnknown) : [];
      const waitsWhole = !incoming.isFirstLoad || unknown.length === 1;
      const echoes = waitsWhole ? unknown : unknown.filter((row) => sharesText(row, create.layer));
      if (!echoes.length) continue;

      const layer: Layer = { store, cell, change: { mode: "remove", key: incoming.group, value: echoes } };
      addLayer(layer);
      create.heldBack.push(layer);
      if (SERVER) continue;
      create.timer ??= setTimeout(() => {
        this.release(run);
        showLayers(store, cell, "release");
      }, HOLD_BACK_MS);
    }
  }

  /** Call it just before a create's reply is committed. A row that this create has turned out to be is no other's. */
  settle(run: Run, group: string | undefined, ids: readonly unknown[]): void {
    this.release(run);
    const heldBack = [...this.creates.values()]
      .flatMap((create) => create.heldBack)
      .filter(({ change }) => change.key === group);
    if (!heldBack.length) return;
    const isOther = (row: Fields): boolean => !ids.some((id) => isSameId(id, idOfRow(this.tables, row)));
    rewriteLayers(this.tables.rows, (layer) =>
      heldBack.includes(layer)
        ? { ...layer.change, value: (layer.change.value as Rows).filter(isOther) }
        : layer.change,
    );
  }

  private release(run: Run): void {
    const create = this.creates.get(run);
    clearTimeout(create?.timer);
    create?.heldBack.forEach(removeLayer);
    this.creates.delete(run);
  }

  // Its state is by create, and not by row.
  rename(): void {}
  forget(): void {}

  reset(): void {
    for (const run of this.creates.keys()) this.release(run);
  }
}
