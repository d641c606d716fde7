import { computed, type ComputedRef, type MaybeRefOrGetter, reactive, type Ref, shallowRef, toValue, watch } from "vue";
import type { ZodObject, ZodType } from "zod";
import { stableKey } from "../action/cache";
import { invoke } from "../action/invoke";
import { realId, realIds } from "../action/optimistic";
import type { Call } from "../action/options";
import { type Fields, filterFields, isPlain, mapFields, own, readPath } from "../data/fields";
import { copy, equal, type Immutable } from "../data/immutable";
import { type ActionError, isAbort, type ShapeError } from "../diagnostics/errors";
import { idKey } from "../model/row-index";
import { type ActionKey, type AnyStore, instanceOf, memberOf, type OptionsOf, type ResultOf } from "../scope/instance";
import { encodeInput, tryEncode } from "../shape/encode";
import { defOf } from "../shape/schema";
import { unrefined } from "../shape/shape";
import { zero } from "../shape/zero";
import type { FieldPath } from "../store/use-field";
import { FORM, serverErrors } from "./server-errors";

type Editable<Value> = Value extends Date | Blob
  ? Value
  : Value extends ReadonlyMap<infer Key, infer Item>
    ? Map<Key, Editable<Item>>
    : Value extends ReadonlySet<infer Item>
      ? Set<Editable<Item>>
      : Value extends object
        ? { -readonly [Key in keyof Value]: Editable<Value[Key]> }
        : Value;

type Given<Options> = "payload" extends keyof Options
  ? Options["payload" & keyof Options]
  : Options["body" & keyof Options];
type ValuesOf<Options, Initial> = Editable<NonNullable<unknown extends Given<Options> ? Initial : Given<Options>>>;
type ParamsOption<Options> = Options extends { params: infer Params }
  ? { params: MaybeRefOrGetter<Params> }
  : { params?: MaybeRefOrGetter<Fields> };

type FormInput<Options, Initial> = ParamsOption<Options> & {
  /** The row to edit, or the values to start with. Fields that were not edited follow it. */
  initial?: MaybeRefOrGetter<
    (unknown extends Given<Options> ? Initial : Partial<Immutable<Given<Options>>>) | null | undefined
  >;
};

export interface UseStoreForm<Values, Result> {
  /** Reactive, for `v-model`. */
  values: Values;
  /** The first message for each field that was edited, and for all after a submit. `$form` holds any other. */
  errors: ComputedRef<{ [Path in FieldPath<Values> | typeof FORM]?: string }>;
  /** The last submit's failure. */
  error: Readonly<Ref<ActionError | null>>;
  dirty: ComputedRef<boolean>;
  valid: ComputedRef<boolean>;
  submitting: Readonly<Ref<boolean>>;
  /** Resolves to the action's result; to `undefined` when the form is invalid, the save fails, or a PATCH has nothing to send. */
  submit(this: void): Promise<Result | undefined>;
  /** Returns to `initial`, and clears the errors. */
  reset(this: void): void;
}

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
  const patches = method === "PATCH";

  const readInitial = (): Fields => {
    const row = copy({ ...toValue(options.initial) }) as Fields;
    return fields ? mapFields(fields, (field, key) => (row[key] === undefined ? zero(field) : row[key])) : row;
  };
  const readRowId = (): unknown =>
    idKey(realId(instance, (toValue(options.initial) as Fields | undefined)?.[cell?.identifier ?? ""]));
  const readParams = (): Fields => ({ ...toValue(options.params) });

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
    rebase((source = readInitial()), { ...values });
    submitted.value = false;
    error.value = null;
    refused.value = undefined;
  }

  /** `params` name the next row before it has loaded, and one row's edits must not be saved to another. */
  function namesAnotherRow(): boolean {
    const next = readParams();
    const [was, is] = realIds(instance, [params, next]).map(stableKey);
    return was !== is && Object.values(next).every((value) => value != null);
  }

  /** Takes in what has changed in `initial` since it was last read. */
  function follow(): void {
    const id = readRowId();
    // A row that has gone missing, or is being loaded again, is no reason to lose what was typed.
    if (id === undefined && rowId !== undefined) return namesAnotherRow() ? reset() : undefined;
    if (rowId !== undefined && id !== idKey(realId(instance, rowId))) return reset();
    const next = readInitial();
    rebase({ ...saved.value, ...filterFields(next, (value, key) => !equal(value, source[key])) }, saved.value);
    source = next;
    rowId = id;
    params = readParams();
  }
  // Not during a save: an optimistic row would pass for saved, and its rollback would take the typed text along.
  watch([readInitial, readRowId, readParams], () => running || follow());

  /** What the server made of the fields that an edit sent. The row alone would not tell, when it kept an old value. */
  function keptFields(result: unknown, body: Fields): Fields {
    const row = plugin?.result ? result : cell && own(result as Fields | undefined, cell.key);
    return rowId !== undefined && isPlain(row) ? filterFields(row, (_, key) => own(body, key) !== undefined) : {};
  }

  async function save(): Promise<unknown> {
    const sent = copy({ ...values });
    const body = patches ? copy(changed.value) : sent;
    const call: Call & { input?: ZodType } = method ? { params: toValue(options.params), body } : { payload: body };
    if (patches && fields) {
      call.input = unrefined(input as ZodObject).pick(
        mapFields(
          filterFields(body, (_, key) => fields[key]),
          () => true as const,
        ),
      );
    }
    try {
      const result = await invoke(action, call, { owner: values });
      submitted.value = false;
      rebase({ ...sent, ...keptFields(result, body) }, sent);
      follow();
      return result;
    } catch (failure) {
      if (!isAbort(failure)) {
        const { status = 0, data } = (error.value = failure as ActionError);
        const messages = status >= 400 && status < 500 ? serverErrors(data, sent, input ?? cell?.definition.shape) : {};
        refused.value = { messages: Object.keys(messages).length ? messages : { [FORM]: NOT_SAVED }, values: sent };
      }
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
    if (Object.keys(invalid.value).length || (patches && !Object.keys(changed.value).length)) return Promise.resolve();
    submitting.value = true;
    return (running = save().finally(() => {
      running = undefined;
      submitting.value = false;
    }));
  }

  const dirty = computed(() => Object.keys(changed.value).length > 0);
  const valid = computed(() => !Object.keys(invalid.value).length);
  return { values, errors, error, dirty, valid, submitting, submit, reset };
}
