import { computed, shallowRef, watch } from "vue";
import { type Fields, readPath } from "../data/fields";
import { SERVER } from "../diagnostics/environment";
import { type ActionKey, type AnyStore, instanceOf, memberOf, type OptionsOf, type ResultOf } from "../scope/instance";
import type { FormInput, FormOptions, FormRows, FormSchema, UseStoreForm, ValuesOf } from "./definition";
import { createDraft } from "./draft";
import { fieldOf, startValue } from "./fields";
import { speaker } from "./messages";
import { isEdited, standingProblems } from "./shown-errors";
import { createSubmitter } from "./submit";
import { targetOf } from "./target";
import { validate } from "./validate";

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
  const target = targetOf(instance, memberOf(instance, "action", instance.actions, actionKey));
  const draft = createDraft(target, options);
  const { values, meant, saved, changed, rows, unknown } = draft;

  const problems = computed(() => validate(target, meant.value, saved.value, say));
  const valid = computed(() => !problems.value.length);
  const { status, refusal, follow, ...submitter } = createSubmitter(target, draft, options, () => valid.value);

  const errors = computed(() => {
    const showsAll = status.value === "invalid" || status.value === "error";
    const shown = [
      ...unknown.problems(changed.value, status.value === "invalid", say),
      ...problems.value.filter((problem) => showsAll || isEdited(draft, problem)),
      ...(refusal.value ? standingProblems(draft, refusal.value, say) : []),
    ];
    const messages = Object.create(null) as Record<string, string>;
    for (const { path, message } of shown) messages[path.join(".") || "$form"] ??= message;
    return { ...messages };
  });

  const schema: FormSchema<Fields> = {
    "~standard": {
      version: 1,
      vendor: "shapestore",
      validate(state) {
        const value = draft.read(state as Fields);
        const issues = validate(target, value, saved.value, say);
        return issues.length ? { issues } : { value };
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
  watch(draft.sources, follow, { flush: SERVER ? "sync" : "pre" });
  instance.resets ??= shallowRef(0);
  watch(
    instance.resets,
    () => {
      submitter.reset();
      draft.restart(true);
    },
    { flush: "sync" },
  );

  return {
    ...submitter,
    values,
    errors,
    issues: computed(() => Object.entries(errors.value).map(([name, message]) => ({ name, message }))),
    schema,
    status,
    valid,
    dirty: computed(() => changed.value.length > 0),
    submitting: computed(() => status.value === "pending"),
    rowsOf,
  };
}
