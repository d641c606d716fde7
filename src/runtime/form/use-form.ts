import { computed, type MaybeRefOrGetter, reactive, shallowRef, toValue, watch } from "vue";
import type { ZodObject, ZodType } from "zod";
import type { RowKnowledge } from "../action/context";
import { invoke } from "../action/invoke";
import type { InternalCall } from "../action/options";
import { type Fields, filterFields, isPlain, mapFields, own, readPath } from "../data/fields";
import { copy, equal } from "../data/immutable";
import { stableKey } from "../data/key";
import { SERVER } from "../diagnostics/environment";
import { type ActionError, isAbort, type ShapeError } from "../diagnostics/errors";
import { idKey } from "../model/row-index";
import { realId, withRealIds } from "../optimistic/temporary-ids";
import { type ActionKey, type AnyStore, instanceOf, memberOf, type OptionsOf, type ResultOf } from "../scope/instance";
import { encodeInput } from "../shape/encode";
import { tryEncode } from "../shape/members";
import { defOf } from "../shape/schema";
import { unrefined } from "../shape/shape";
import { zero } from "../shape/zero";
import type { FormInput, UseStoreForm, ValuesOf } from "./definition";
import { FORM, serverErrors } from "./server-errors";
import { trackUnknownFields } from "./unknown-fields";

interface FormOptions {
  initial?: MaybeRefOrGetter<object | null | undefined>;
  params?: MaybeRefOrGetter<Fields>;
}

/** For visitors. The error's own message is written for developers. */
const NOT_SAVED = "This could not be saved. Please try again.";

function validate(values: Fields, schema: ZodType | undefined, where: string): Record<string, string> {
  try {
    if (schema) encodeInput(values, schema, where);
    return {};
  } catch (error) {
    const { issues, message } = error as ShapeError;
    return issues?.length
      ? Object.fromEntries(issues.map((issue) => [issue.path.join(".") || FORM, issue.message]).reverse())
      : { [FORM]: message };
  }
}

/**
 * A form for an action, validated by its `input`. A PATCH sends the changed fields alone. What was typed stays when a
 * save fails or the row refreshes.
 * @example const { values, errors, submit } = useStoreForm(books, "update", { initial: row, params: () => ({ id }) });
 */
export function useStoreForm<Of extends AnyStore, Key extends ActionKey<Of>, Initial extends object = Fields>(
  store: Of,
  actionKey: Key,
  ...args: [OptionsOf<Of, Key>] extends [{ params: unknown }]
    ? [options: FormInput<OptionsOf<Of, Key>, Initial>]
    : [options?: FormInput<OptionsOf<Of, Key>, Initial>]
): NoInfer<UseStoreForm<ValuesOf<OptionsOf<Of, Key>, Initial>, ResultOf<Of, Key>>>;
export function useStoreForm(store: AnyStore, actionKey: string, given: unknown = {}): object {
  const options = given as FormOptions;
  const instance = instanceOf(store);
  const action = memberOf(instance, "action", instance.actions, actionKey);
  const { method, commits, plugin } = action.definition;
  const { input } = action.definition.options;
  const cell = commits[0] && instance.cells[commits[0].model];
  const fields = input && defOf(input).shape;
  const patches = action.definition.patches ?? method === "PATCH";

  const toValues = (given: object | null | undefined): Fields => {
    const row = copy({ ...given }) as Fields;
    return fields ? mapFields(fields, (field, key) => (row[key] === undefined ? zero(field) : row[key])) : row;
  };
  const readInitial = (): Fields => toValues(toValue(options.initial));
  const readRowId = (): unknown =>
    idKey(realId(instance.scope, (toValue(options.initial) as Fields | undefined)?.[cell?.identifier ?? ""]));
  const readParams = (): Fields => ({ ...toValue(options.params) });
  const describeRow = (): RowKnowledge | undefined => plugin?.describeRow?.(instance, readParams());
  const waitsForRow = (): boolean => options.initial !== undefined && toValue(options.initial) == null;

  let source = readInitial();
  let params = readParams();
  let rowId = readRowId();
  let running: Promise<unknown> | undefined;
  const values = reactive<Fields>(copy(source));
  const saved = shallowRef(source);
  const submitted = shallowRef(false);
  const submitting = shallowRef(false);
  const error = shallowRef<ActionError | null>(null);
  const refused = shallowRef<{ messages: Record<string, string>; values: Fields }>();
  const unknown = trackUnknownFields(
    values,
    () => (options.initial === undefined ? undefined : describeRow()),
    toValues,
  );

  const changed = computed(() => filterFields(values, (value, key) => !equal(value, saved.value[key])));
  // A field with a one-way transform cannot be checked or sent, and a PATCH need not while it is unchanged.
  const checked = (): Fields =>
    filterFields(
      values,
      (value, key) => !patches || key in changed.value || !fields?.[key] || tryEncode(fields[key], value),
    );
  const invalid = computed(() => validate(copy(checked()), input, action.where));
  const errors = computed(() => {
    const { messages = {}, values: sent } = refused.value ?? {};
    const valueAt = (from: unknown, path: string): unknown => (path === FORM ? from : readPath(from, path.split(".")));
    return {
      ...filterFields(messages, (_, path) => equal(valueAt(values, path), valueAt(sent, path))),
      ...filterFields(
        invalid.value,
        (_, path) => submitted.value || (path !== FORM && !equal(valueAt(values, path), valueAt(saved.value, path))),
      ),
      ...unknown.messages(Object.keys(changed.value), submitted.value && !submitting.value),
    };
  });

  /** Moves to new saved values. A field follows, unless it was edited away from `from`. */
  function rebase(next: Fields, from: Fields): void {
    for (const key of new Set([...Object.keys(values), ...Object.keys(next)])) {
      if (equal(values[key], from[key])) values[key] = copy(next[key]);
    }
    saved.value = next;
  }

  function reset(): void {
    rowId = readRowId();
    params = readParams();
    source = readInitial();
    rebase(source, { ...values });
    unknown.reset(waitsForRow());
    rebase({ ...source, ...unknown.takeLoaded() }, source);
    submitted.value = false;
    error.value = null;
    refused.value = undefined;
  }

  /** `params` name the next row before it has loaded, and one row's edits must not be saved to another. */
  function namesAnotherRow(): boolean {
    const next = readParams();
    const [was, is] = withRealIds(instance.scope, [params, next]).map(stableKey);
    return was !== is && Object.values(next).every((value) => value != null);
  }

  /** Takes in what has changed in `initial` since it was last read. */
  function follow(): void {
    const id = readRowId();
    // A row that has gone missing, or is being loaded again, is no reason to lose what was typed.
    if (id === undefined && rowId !== undefined) return namesAnotherRow() ? reset() : undefined;
    if (rowId !== undefined && id !== idKey(realId(instance.scope, rowId))) return reset();
    // Another parent may have a row with the same id.
    if (rowId !== undefined && describeRow()?.namesOtherParent(params)) return reset();
    const next = readInitial();
    const loaded = unknown.takeLoaded();
    unknown.flagEdits(loaded, saved.value);
    rebase(
      { ...saved.value, ...filterFields(next, (value, key) => !equal(value, source[key])), ...loaded },
      saved.value,
    );
    source = next;
    rowId = id;
    params = readParams();
  }
  // Not during a save: an optimistic row would pass for saved, and its rollback would take the typed text along.
  watch(
    [readInitial, readRowId, readParams, describeRow],
    () => {
      if (!running) follow();
      // A server runs no other kind of watcher, and there the row may come after setup.
    },
    { flush: SERVER ? "sync" : "pre" },
  );
  reset();

  /** What the server made of the fields that an edit sent. The row alone would not tell, when it kept an old value. */
  function keptFields(result: unknown, body: Fields): Fields {
    const row = plugin?.plan ? result : cell && own(result as Fields | undefined, cell.key);
    return rowId !== undefined && isPlain(row) ? filterFields(row, (_, key) => own(body, key) !== undefined) : {};
  }

  /** The fields that a save sends. */
  const outgoing = (): string[] => Object.keys(patches ? changed.value : values);

  /** False while a save would send a value, or an edit of one, that no reply has given. */
  function isSafeToSend(): boolean {
    return !unknown.among(outgoing()).length && !unknown.flagged(Object.keys(changed.value)).length;
  }

  /** Loads the fields that a save would send unseen. False when that shows an edit to rest on a wrong value. */
  async function loadUnknownFields(): Promise<boolean> {
    const edited = Object.keys(changed.value);
    await describeRow()!.load!();
    follow();
    return isSafeToSend() && !unknown.flagged(edited).length && outgoing().length > 0;
  }

  function callFor(body: Fields): InternalCall {
    if (!method) return { payload: body };
    const sentFields =
      patches &&
      fields &&
      mapFields(
        filterFields(body, (_, key) => fields[key]),
        () => true as const,
      );
    return {
      params: toValue(options.params),
      body,
      input: sentFields ? unrefined(input as ZodObject).pick(sentFields) : undefined,
    };
  }

  function showFailure(failure: ActionError, sent: Fields): void {
    const { status = 0, data } = failure;
    const messages = status >= 400 && status < 500 ? serverErrors(data, sent, input ?? cell?.definition.shape) : {};
    error.value = failure;
    refused.value = { messages: Object.keys(messages).length ? messages : { [FORM]: NOT_SAVED }, values: sent };
  }

  async function save(): Promise<unknown> {
    let sent = copy({ ...values });
    try {
      const canSend = isSafeToSend() || (await loadUnknownFields());
      if (!canSend) return;
      sent = copy({ ...values });
      const body = patches ? copy(changed.value) : sent;
      const result = await invoke(action, callFor(body), { owner: values });
      submitted.value = false;
      rebase({ ...sent, ...keptFields(result, body) }, sent);
      return result;
    } catch (failure) {
      if (!isAbort(failure)) showFailure(failure as ActionError, sent);
    } finally {
      follow();
    }
  }

  function submit(): Promise<unknown> {
    if (running) return running;
    // The watcher has not run yet if the row changed in this very tick.
    follow();
    submitted.value = true;
    error.value = null;
    refused.value = undefined;

    const edited = Object.keys(changed.value);
    const isWaiting =
      unknown.flagged(edited).length > 0 || (unknown.among(edited).length > 0 && describeRow()!.isLoading());
    if (isWaiting || Object.keys(invalid.value).length || (patches && !edited.length)) return Promise.resolve();
    submitting.value = true;
    running = save().finally(() => {
      running = undefined;
      submitting.value = false;
    });
    return running;
  }

  const dirty = computed(() => Object.keys(changed.value).length > 0);
  const valid = computed(() => !Object.keys(invalid.value).length);
  return { values, errors, error, dirty, valid, submitting, submit, reset };
}
