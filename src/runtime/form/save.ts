import type { ZodType } from "zod";
import { invoke } from "../action/invoke";
import type { InternalCall } from "../action/options";
import { resolveOption } from "../action/request";
import { defined, type Fields, filterFields, isNested, isPlain, own } from "../data/fields";
import { copy, equal } from "../data/immutable";
import { mergeThreeWay } from "../data/three-way";
import type { ActionError } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { hasFile } from "../http/multipart";
import { fieldsOfId } from "../model/identifier";
import { countUnidentified } from "./doubts";
import type { Edit } from "./draft";
import type { RowSource } from "./source";
import { type FormTarget, reshape } from "./target";
import { outgoing } from "./validate";

export interface Saved {
  result: unknown;
  /** The fields that were sent, as the server has kept them. */
  kept: Fields;
  /** `locking` has merged someone else's changes into them. */
  wasMerged: boolean;
}

/** The row that a save has resolved to, if it has one. */
function rowIn({ action, cell }: FormTarget, result: unknown): Fields {
  const row = action.definition.plugin?.plan ? result : cell && own(result as Fields | undefined, cell.key);
  return isPlain(row) ? row : {};
}

/** What a save resolves to where its reply is of no use: the values that were sent, as after an empty reply. */
function resultWithoutReply({ action, cell }: FormTarget, body: Fields, id: unknown): Fields {
  const row = defined({ ...body, ...(id != null && fieldsOfId(cell!.identifier!, id)) });
  return action.definition.plugin?.plan ? row : { [cell!.key]: row };
}

/** The body's schema: that of the fields which the form sends, and of those that the action adds. */
function inputFor(
  { store, action, input, fields, patches }: FormTarget,
  names: readonly string[],
): ZodType | undefined {
  const isPartial = fields && (patches || names.length < Object.keys(fields).length);
  if (!isPartial) return input;
  const added = resolveOption<Fields>(store, action.definition.options.body);
  const shape = filterFields(fields, (_, key) => names.includes(key) || own(added, key) !== undefined);
  return reshape(input!, { shape, checks: [] });
}

/** Calls the action with the values of an edit. */
export async function save(target: FormTarget, source: RowSource, edit: Edit, given: InternalCall): Promise<Saved> {
  const { store, action, cell } = target;
  const { signal, keepalive, onUploadProgress } = given;
  const { meant, saved, params } = edit;
  const hasRow = source.hasRow();
  const names = outgoing(target, meant, saved);
  const isSent = (_: unknown, key: string): boolean => names.includes(key);
  const sent = filterFields(meant, isSent);
  const body = copy(sent);
  let wasMerged = false;
  const request: InternalCall = {
    params,
    body,
    input: inputFor(target, names),
    emptied: names.filter((key) => body[key] === undefined),
    // Progress takes XMLHttpRequest, which a test's DOM may lack.
    onUploadProgress: hasFile(body) && "XMLHttpRequest" in globalThis ? onUploadProgress : undefined,
    keepalive,
    seen: hasRow ? source.withoutStartValues(saved) : undefined,
    onMerged() {
      wasMerged = true;
    },
    rebase(row) {
      const versions = { base: filterFields(saved, isSent), mine: sent, theirs: { ...saved, ...row } };
      const { value } = mergeThreeWay(versions, { layout: target.layout });
      const changes = filterFields(
        value,
        (item, key) => isSent(item, key) && isNested(item) && !equal(item, sent[key]),
      );
      wasMerged ||= Object.keys(changes).length > 0;
      return changes;
    },
  };
  const call = action.definition.method ? request : { payload: body };
  const result = await invoke(action, { ...call, signal }, { owner: edit }).catch((error: ActionError) => {
    if (!error.saved) throw error;
    // The visitor must not try again, which would add the row twice.
    log(store.scope, "error", error);
    return resultWithoutReply(target, body, error.savedId);
  });
  if (!hasRow) return { result, wasMerged, kept: sent };

  // The row alone would not tell what was kept, when the server has stayed with an old value.
  const keptIn = (row: Fields): Fields => ({
    ...sent,
    ...filterFields(row, (value, key) => names.includes(key) && value !== undefined),
  });
  const kept = keptIn(rowIn(target, result));
  const shape = cell?.definition.shape;
  const before = filterFields(saved, isSent);
  if (countUnidentified(kept, shape) <= countUnidentified(before, shape)) return { result, wasMerged, kept };

  // The reply has not given the ids of new items, without which the next save would add them again.
  const loading = action.definition.plugin?.describeRow?.(store, params).load?.();
  const loaded = await loading?.catch(() => undefined);
  return { result, wasMerged, kept: isPlain(loaded) ? keptIn(loaded) : kept };
}
