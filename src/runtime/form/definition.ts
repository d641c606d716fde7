import type { ComputedRef, MaybeRefOrGetter, Ref } from "vue";
import type { Fields } from "../data/fields";
import type { Immutable, Mutable } from "../data/immutable";
import type { ActionError } from "../diagnostics/errors";
import type { FieldPath } from "../store/use-field";
import type { FORM } from "./server-errors";

type Given<Options> = "payload" extends keyof Options
  ? Options["payload" & keyof Options]
  : Options["body" & keyof Options];
export type ValuesOf<Options, Initial> = Mutable<
  NonNullable<unknown extends Given<Options> ? Initial : Given<Options>>
>;
type ParamsOption<Options> = Options extends { params: infer Params }
  ? { params: MaybeRefOrGetter<Params> }
  : { params?: MaybeRefOrGetter<Fields> };

export type FormInput<Options, Initial> = ParamsOption<Options> & {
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
