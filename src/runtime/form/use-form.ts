import { computed, shallowRef, watch } from "vue";
import { type Fields, readPath } from "../data/fields";
import { copy, equal } from "../data/immutable";
import { SERVER } from "../diagnostics/environment";
import { type ActionKey, type AnyStore, instanceOf, memberOf, type OptionsOf, type ResultOf } from "../scope/instance";
import { fieldOf } from "../shape/field-of";
import type { FormInput, FormOptions, FormRows, FormSchema, UseStoreForm, ValuesOf } from "./definition";
import { createDraft } from "./draft";
import { startValue } from "./fields";
import { listenToInputs } from "./input-events";
import { forms } from "./internals";
import { speaker } from "./messages";
import { conflictProblems, isEdited, standingProblems } from "./shown-errors";
import { createSubmitter } from "./submit";
import { targetOf } from "./target";
import { createValidator } from "./validate";

/**
 * A form for an action, validated by its `input`. A PATCH sends the changed fields alone. What was typed stays when a
 * save fails or the row refreshes.
 * @example const { values, errors, submit } = useStoreForm(books, "update", { initial: row, params: () => ({ id }) });
 */
export function useStoreForm<Of extends AnyStore, Key extends ActionKey<Of>, Initial extends object = Fields>(
  store: Of,
  actionKey: Key,
  ...args: [OptionsOf<Of, Key>] extends [{ params: unknown }]
    ? [options: FormInput<OptionsOf<Of, Key>, Initial, ResultOf<Of, Key>>]
    : [options?: FormInput<OptionsOf<Of, Key>, Initial, ResultOf<Of, Key>>]
): NoInfer<UseStoreForm<ValuesOf<OptionsOf<Of, Key>, Initial>, ResultOf<Of, Key>>>;
export function useStoreForm(store: AnyStore, actionKey: string, given: unknown = {}): object {
  const instance = instanceOf(store);
  const ofApp = instance.scope.config.form;
  const options = given as FormOptions;
  const say = speaker(options.messages, ofApp?.messages);
  const action = memberOf(instance, "action", instance.actions, actionKey);
  const target = targetOf(instance, action, options.alwaysSend);
  const draft = createDraft(target, options);
  const { meant, saved, changed, conflicts, rows, unknown } = draft;
  const { values } = draft.inputs;

  const validate = createValidator(target, say);
  const problems = computed(() => validate(meant.value, saved.value));
  const valid = computed(() => !problems.value.length);
  const isValid = (): boolean => valid.value;
  const submitter = createSubmitter(target, draft, options, isValid);
  const { submit, abort, reset, progress } = submitter;
  const { status, error, refusal } = submitter.outcome;

  const errors = computed<Record<string, string>>((previous) => {
    const showsAll = status.value === "invalid" || status.value === "error";
    const shown = [
      ...unknown.problems(changed.value, status.value === "invalid", say),
      ...problems.value.filter((problem) => showsAll || isEdited(draft, problem)),
      ...(target.locks ? conflictProblems(conflicts.value, status.value === "invalid", say) : []),
      ...(refusal.value ? standingProblems(draft, refusal.value, say) : []),
    ];
    const messages = Object.create(null) as Record<string, string>;
    for (const { path, message } of shown) messages[path.join(".") || "$form"] ??= message;
    // The same object, so that a keystroke does not render every row that shows an error.
    return previous && equal(previous, messages) ? previous : { ...messages };
  });

  const schema: FormSchema<Fields> = {
    "~standard": {
      version: 1,
      vendor: "shapestore",
      validate(state) {
        const given = state === values ? draft.inputs.typed.value : rows.copyAs(state as Fields, state, target.layout);
        const value = draft.read(given);
        const issues = validate(value, saved.value);
        return issues.length ? { issues } : { value: copy(value) };
      },
    },
  };

  function rowsOf(name: string): FormRows<Fields> {
    const path = name.split(".");
    const list = (): unknown[] => readPath(values, path) as unknown[];
    return {
      key: rows.keyOf,
      add(fields) {
        const field = [...path, 0].reduce((parent, key) => fieldOf(parent, undefined, key), target.schema);
        const parent = readPath(values, path.slice(0, -1)) as Record<string, unknown[]>;
        const row = { ...(startValue(field, options.blank ?? ofApp?.blank) as Fields), ...fields };
        parent[path.at(-1)!] = [...(list() ?? []), row];
      },
      remove: (index) => void list().splice(index, 1),
      move: (from, to) => void list().splice(Math.max(to, 0), 0, ...list().splice(from, 1)),
    };
  }

  // A server runs no queued watcher, and there the row may come after setup.
  watch(draft.source.dependencies, submitter.follow, { flush: SERVER ? "sync" : "pre" });
  instance.resets ??= shallowRef(0);
  watch(instance.resets, submitter.clear, { flush: "sync" });
  forms.set(submit, { target, draft, submitter, isValid, hasCursor: listenToInputs(draft, target.schema) });

  return {
    values,
    errors,
    issues: computed(() => Object.entries(errors.value).map(([name, message]) => ({ name, message }))),
    schema,
    error,
    status,
    conflicts,
    resolve: draft.resolve,
    valid,
    dirty: computed(() => changed.value.length > 0),
    submitting: computed(() => status.value === "pending"),
    progress,
    submit,
    abort,
    reset,
    rowsOf,
  };
}
