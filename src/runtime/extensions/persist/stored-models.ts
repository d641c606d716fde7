import { type Fields, isPlain, own } from "../../data/fields";
import { toError } from "../../diagnostics/errors";
import type { Cell } from "../../model/cell";
import { describe } from "../../shape/describe";
import { checkValue } from "../../store/check";
import type { Chunks } from "./chunks";
import { andThen, type Awaitable, isPending } from "./storage";
import { readStored, type StoredEdition } from "./stored-form";

export type Migrate = (models: Fields, from: number) => Fields | Promise<Fields>;

/** What a stored text holds for this version of a store. */
export interface StoredModels {
  /** Every model in it, those that the store does not keep and those that do not fit too. */
  all: Fields;
  /** The models that the store keeps and that fit their shapes. */
  fitting: Fields;
  /** What fits of the others: a list less its bad rows. */
  salvaged: Fields;
  migrated?: boolean;
  /** Why some or all of it cannot be read. */
  problem?: Error;
}

export function noModels(problem?: unknown): StoredModels {
  return { all: {}, fitting: {}, salvaged: {}, problem: problem === undefined ? undefined : toError(problem) };
}

function checkModels(
  cells: Record<string, Cell>,
  all: unknown,
  migrated: boolean,
  fitting: WeakSet<object>,
): StoredModels {
  if (!isPlain(all)) {
    throw new Error(`migrate returned ${all === undefined ? "nothing" : describe(all)}, expected the models by name.`);
  }
  const stored = { ...noModels(), all, migrated };
  for (const [key, cell] of Object.entries(cells)) {
    if (own(all, key) === undefined) continue;
    const { value, problem } = checkValue(cell, all[key], undefined, fitting);
    if (problem) stored.problem ??= new Error(`the model "${key}" does not fit its shape: ${problem}`);
    if (value !== undefined) stored[problem ? "salvaged" : "fitting"][key] = value;
  }
  return stored;
}

interface ReadingOptions extends StoredEdition {
  migrate?: Migrate;
  /** Turns the models of an earlier format into this one's. */
  upgrade?(models: Fields): Fields;
  chunks: Chunks;
  /** The rows that need no check, since they have had one or have come from this tab. */
  fitting: WeakSet<object>;
}

/** text → stored form → migrate → upgrade → check. It never fails: what went wrong is in `problem`. */
export function readModels(
  text: string,
  cells: Record<string, Cell>,
  options: ReadingOptions,
): Awaitable<StoredModels> {
  const { migrate, upgrade } = options;
  const fail = (error: unknown): StoredModels => noModels(error ?? "migrate failed.");
  try {
    const { format, version, models } = readStored(text, options, options.chunks);
    const isOldVersion = version < options.version;
    const isOldFormat = format < options.format;
    // The app's migration comes first, since it was written for the models as they were stored.
    const migrated = isOldVersion && migrate ? migrate(models, version) : models;
    const checked = andThen(migrated, (all) =>
      checkModels(
        cells,
        isOldFormat && upgrade && isPlain(all) ? upgrade(all) : all,
        isOldVersion || isOldFormat,
        options.fitting,
      ),
    );
    return isPending(checked) ? checked.then(undefined, fail) : checked;
  } catch (error) {
    return fail(error);
  }
}
