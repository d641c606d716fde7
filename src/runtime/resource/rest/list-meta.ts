import type { Run } from "../../action/context";
import { EXPLAINS } from "../../diagnostics/environment";
import { at, ShapeError } from "../../diagnostics/errors";
import { log } from "../../diagnostics/log";
import { decode, type Escapes, parserFor } from "../../shape/decode";
import { describeIssue } from "../../shape/describe";
import { lenientOf } from "../../shape/lenient";
import type { ResourceOptions } from "../options/options";

/**
 * What a list's reply holds beside its rows. It is parsed under `validate: false` too, since the schema is what picks
 * it out of the reply. Where rows that do not fit fail no call, nor does this: the list then has no meta.
 */
export function readListMeta({ listMeta }: ResourceOptions, { action, call }: Run, body: unknown): unknown {
  if (!listMeta) return;
  const { store, where, definition } = action;
  const validate = call.validate ?? definition.options.validate ?? store.scope.config.action.validate ?? true;
  const schema = validate === "lenient" ? lenientOf(listMeta) : listMeta;
  const escapes: Escapes = {};
  const input = decode(schema, body, escapes);
  const { data, error } = parserFor(schema, escapes).safeParse(input);
  if (!error) return data;

  const problem = `the reply does not fit listMeta: ${describeIssue(error.issues[0]!, input)}`;
  const message = at(where, problem, EXPLAINS && "listMeta describes the whole reply, so name the field at its depth.");
  if (validate === true || validate === "lenient") throw new ShapeError(message, { issues: error.issues });
  if (validate) log(store.scope, "warn", message);
}
