import type { ActionHost } from "../action/context";
import { type Fields, filterFields, isPlain, mapFields, own } from "../data/fields";
import { at } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { knownKeys, metaOf } from "../shape/schema";
import { usageOf } from "./usage";

// A PUT stands for the whole row, so what it leaves out is gone.

/** Notes the fields of a reply's rows that the shape lacks, and that `replace` therefore cannot send back. */
export function noteUnknownFields(store: ActionHost, sent: readonly unknown[]): void {
  const { shape } = store.cells.rows!.definition;
  if (shape.def.catchall) return;
  const known = new Set(knownKeys(shape));
  for (const row of sent) {
    if (isPlain(row)) for (const key in row) if (!known.has(key)) usageOf(store).unknownFields.add(key);
  }
}

export function warnOfUnknownFields(store: ActionHost): void {
  const lost = [...usageOf(store).unknownFields].join(", ");
  const text = `replies had ${lost}, which the shape lacks, so this PUT may erase them. Add them to the shape, or use update.`;
  if (lost) log(store.scope, "warn", at(`${store.name}.replace`, text));
}

/** The patch that clears the optional fields which neither a PUT's body nor its reply has. */
export function clearingPatch(store: ActionHost, row: Fields, body: unknown): Fields {
  const { identifier, definition } = store.cells.rows!;
  const cleared = filterFields(definition.shape.shape, (field, key) => {
    if (metaOf(field).readonly || own(row, key) !== undefined || own(body as Fields, key) !== undefined) return false;
    const { success, data } = field.safeParse(undefined);
    return success && data === undefined;
  });
  return { ...mapFields(cleared, () => undefined), [identifier!]: row[identifier!] };
}
