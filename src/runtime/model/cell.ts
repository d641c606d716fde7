import type { Fields } from "../data/fields";
import { copy, freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { zero } from "../shape/zero";
import { applyChange, type Change, type Target } from "./change";
import type { ModelDefinition } from "./definition";
import type { JournalEntry } from "./ordering";

/** One model in one scope. Harlem's state shows the confirmed value with the optimistic layers on top. */
export interface Cell extends Target {
  key: string;
  definition: ModelDefinition;
  /** Harlem's reactive state, and the object behind it, which is read without being tracked. */
  state: Fields;
  raw: Fields;
  confirmed: unknown;
  shown: unknown;
  layers: { change: Change }[];
  journal: JournalEntry[];
  /** When the model, or a record's key, was last replaced, and whether a reply did it. */
  replaced: Map<string | undefined, { at: number; reply: boolean }>;
}

export function initialValue({ kind, shape, options }: ModelDefinition): unknown {
  if (options.default) return copy(options.default());
  return kind === "one" ? (options.nullable ? null : zero(shape)) : kind === "list" ? [] : {};
}

/** Takes over what Harlem itself wrote to the state: hydration, a plugin, an extension. */
export function confirmedValue(cell: Cell): unknown {
  if (cell.raw[cell.key] !== cell.shown) cell.confirmed = cell.shown = cell.raw[cell.key];
  return cell.confirmed;
}

/** Sets the confirmed value, and shows it under the layers. */
export function show(cell: Cell, confirmed: unknown): void {
  let shown = (cell.confirmed = confirmed);
  for (const layer of cell.layers) shown = applyChange(cell, shown, layer.change);
  cell.state[cell.key] = cell.shown = DEV ? freeze(shown) : shown;
}
