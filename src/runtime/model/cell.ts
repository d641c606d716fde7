import type { Fields } from "../data/fields";
import { copy, freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { zero } from "../shape/zero";
import { applyChange, type Change, type Target } from "./change";
import type { Write } from "./commit";
import type { ModelDefinition } from "./definition";
import type { JournalEntry, RequestOrder } from "./ordering";

/** Tells an owner of state about a write, as that applies. It may return how to take that back. */
export type Note = () => (() => void) | void;

/** What a write turns into. Working that out changes nothing, so a commit that fails leaves nothing behind. */
export interface Ingested {
  writes: readonly Pick<Write, "cell" | "change">[];
  notes: readonly Note[];
}

/** What a resource's cache adds to the commit path of its models. */
export interface CellRules {
  ingest?(change: Change, source: CommitSource, order?: RequestOrder): Ingested;
  /** Applies `later` again, on a value that `late`, the reply to an earlier request, has changed. */
  replay?(value: unknown, later: Change, late: Change): unknown;
  /** The value to show for a confirmed one that `changes` led to. It stands in for a replay of all layers. */
  show?(confirmed: unknown, changes?: readonly Change[]): unknown;
  /** Hears that Harlem itself has written the state. */
  onOverwrite?(): void;
  /** Hears that something which may be on screen reads all rows. It is called in a computed. */
  onRead?(): void;
  /** The value as users read it. */
  present?(value: unknown): unknown;
}

/** A long list that is patched in place, since nobody but live selections has read it. */
export interface WorkingCopy {
  rows: Fields[];
  /** Each position that was patched, and the row that was there, oldest first. */
  replaced: [at: number, row: Fields][];
}

/** One model in one scope. Harlem's state shows the confirmed value with the optimistic layers on top. */
export interface Cell extends Target {
  key: string;
  definition: ModelDefinition;
  /** Lenient replies go into it, so its rows need not pass the shape's checks of formats and bounds. */
  isLenient?: boolean;
  /** Harlem's reactive state, and the object behind it, which is read without being tracked. */
  state: Fields;
  raw: Fields;
  confirmed: unknown;
  shown: unknown;
  /** The optimistic writes that are on their way, oldest first. */
  layers: { change: Change }[];
  /** Finds the layers of one row. It is made at its first use. */
  layerIndex?: { add(layer: Write): void; remove(layer: Write): void };
  /** The changes of the layers that have come or gone since it was last shown. */
  unshown: Change[];
  rules?: CellRules;
  workingCopy?: WorkingCopy;
  /** Set by a live selection. For a write that can go into the working copy, it returns the step that puts it there. */
  patcherFor?(write: Write, source: CommitSource): (() => void) | undefined;
  journal: JournalEntry[];
  /** When the model, or a record's key, was last replaced, and whether a reply did it. */
  replaced: Map<string | undefined, { at: number; reply: boolean }>;
}

/** Why a model changed: a model method; a reply; undo or redo; stored or hot-reloaded state; `resetStore`; a cache. */
export type CommitSource = "direct" | "reply" | "history" | "restore" | "reset" | "cache";

export function initialValue({ kind, shape, options }: ModelDefinition): unknown {
  if (options.default) return copy(options.default());
  if (kind === "one") return options.nullable ? null : zero(shape);
  return kind === "list" ? [] : {};
}

/** Takes over what Harlem itself wrote to the state: hydration, a plugin, an extension. */
export function confirmedValue(cell: Cell): unknown {
  const written = cell.raw[cell.key];
  if (written !== cell.shown) {
    cell.confirmed = written;
    cell.shown = written;
    cell.rules?.onOverwrite?.();
  }
  return cell.confirmed;
}

/** What users read. It is reactive. */
export function shownValue(cell: Cell): unknown {
  const value = cell.state[cell.key];
  return cell.rules?.present ? cell.rules.present(value) : value;
}

export function applyLayers(cell: Cell, value: unknown, layers: readonly { change: Change }[] = cell.layers): unknown {
  return layers.reduce((next, { change }) => applyChange(cell, next, change), value);
}

/** Sets the confirmed value, and shows it under the layers. Without `changes`, any row may differ. */
export function show(cell: Cell, confirmed: unknown, changes?: readonly Change[]): void {
  const shown = cell.rules?.show?.(confirmed, changes) ?? applyLayers(cell, confirmed);
  cell.confirmed = confirmed;
  cell.shown = DEV ? freeze(shown) : shown;
  cell.unshown = [];
  cell.state[cell.key] = cell.shown;
}
