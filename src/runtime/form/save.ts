import { toValue } from "vue";
import { invoke } from "../action/invoke";
import type { InternalCall } from "../action/options";
import { type Fields, filterFields, isPlain, own } from "../data/fields";
import { copy } from "../data/immutable";
import { hasFile } from "../http/multipart";
import type { FormOptions } from "./definition";
import type { Draft } from "./draft";
import { type FormTarget, reshape } from "./target";
import { isStoredFile } from "./validate";

/** The names of the fields that a save sends. */
export function outgoing(target: FormTarget, { changed, meant, saved }: Draft): string[] {
  if (target.patches) return changed.value;
  return Object.keys(meant.value).filter((key) => !isStoredFile(target, key, meant.value[key], saved.value[key]));
}

/** What the server made of the fields that an edit sent. The row alone would not tell, when it kept an old value. */
function keptFields({ action, cell }: FormTarget, result: unknown, names: readonly string[]): Fields {
  const row = action.definition.plugin?.plan ? result : cell && own(result as Fields | undefined, cell.key);
  return isPlain(row) ? filterFields(row, (value, key) => names.includes(key) && value !== undefined) : {};
}

/** Calls the action with the draft's values, which then count as saved. */
export async function save(
  target: FormTarget,
  draft: Draft,
  params: FormOptions["params"],
  { signal, onUploadProgress }: InternalCall,
): Promise<unknown> {
  const { action, input, fields, patches } = target;
  const typed = copy(draft.values);
  const sent = draft.meant.value;
  const names = outgoing(target, draft);
  const isSent = (_: unknown, key: string): boolean => names.includes(key);
  const body = copy(filterFields(sent, isSent));
  const isPartial = fields && (patches || names.length < Object.keys(fields).length);
  const request: InternalCall = {
    params: toValue(params),
    body,
    input: isPartial ? reshape(input!, { shape: filterFields(fields, isSent), checks: [] }) : input,
    emptied: names.filter((key) => body[key] === undefined),
    // Progress takes XMLHttpRequest, which a test's DOM may lack.
    onUploadProgress: hasFile(body) && "XMLHttpRequest" in globalThis ? onUploadProgress : undefined,
  };
  const call = action.definition.method ? request : { payload: body };
  const result = await invoke(action, { ...call, signal }, { owner: draft });
  draft.confirm(typed, sent, keptFields(target, result, names));
  return result;
}
