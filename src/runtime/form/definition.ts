import type { ComputedRef, MaybeRefOrGetter, Ref } from "vue";
import type { Fields } from "../data/fields";
import type { Immutable, Mutable } from "../data/immutable";
import type { Conflict } from "../data/three-way";
import type { ActionError } from "../diagnostics/errors";
import type { FormConfig, FormIssue } from "../scope/form-config";
import type { FieldPath, FieldValue } from "../store/use-field";

type Given<Options> = "payload" extends keyof Options
  ? Options["payload" & keyof Options]
  : Options["body" & keyof Options];
export type ValuesOf<Options, Initial> = Mutable<
  NonNullable<unknown extends Given<Options> ? Initial : Given<Options>>
>;
type ParamsOption<Options> = Options extends { params: infer Params }
  ? { params: MaybeRefOrGetter<Params> }
  : { params?: MaybeRefOrGetter<Fields> };

/** A reply gives a file as its URL, so a row to edit has a text where the body has a file. */
type WithStoredFiles<Values> = {
  [Key in keyof Values]?:
    | Values[Key]
    | ([File] extends [Values[Key]] ? string | null : never)
    | ([File[]] extends [Values[Key]] ? readonly string[] : never);
};

/** The options, without the types of an action. */
export interface FormOptions extends FormConfig {
  /** The row to edit, or the values to start with. Fields that were not edited follow it. */
  initial?: MaybeRefOrGetter<object | null | undefined>;
  /** The parameters of the action's URL. */
  params?: MaybeRefOrGetter<Fields>;
  /** Fields that a PATCH sends with any change, though they are unchanged. */
  alwaysSend?: readonly string[];
  /** Called after each save. `submit()` waits for it. */
  onSuccess?(result: unknown): unknown;
}

export type FormInput<Options, Initial, Result> = ParamsOption<Options> &
  FormConfig & {
    /** The row to edit, or the values to start with. Fields that were not edited follow it. */
    initial?: MaybeRefOrGetter<
      (unknown extends Given<Options> ? Initial : WithStoredFiles<Immutable<Given<Options>>>) | null | undefined
    >;
    /** Fields that a PATCH sends with any change, though they are unchanged. */
    alwaysSend?: readonly NoInfer<keyof ValuesOf<Options, Initial> & string>[];
    /** Called after each save, whatever it resolved to. `submit()` waits for it. */
    onSuccess?(result: Result): unknown;
  };

/** How the last submit went. With `"invalid"` and `"unchanged"` nothing was sent. A cancelled one is `"idle"`. */
export type FormStatus = "idle" | "pending" | "success" | "error" | "invalid" | "unchanged";

/** A Standard Schema: https://standardschema.dev */
export interface FormSchema<Values> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (
      state: unknown,
    ) => { value: Values; issues?: undefined } | { issues: { path: readonly string[]; message: string }[] };
    readonly types?: { input: Values; output: Values };
  };
}

/** Edits a list of rows. Changing the array itself does the same. */
export interface FormRows<Row> {
  /** For `:key`. It stays with the row wherever that moves. */
  key(this: void, row: Row): number;
  /** Appends a row. The fields that are not given start as those of a new form do. */
  add(this: void, fields?: Partial<Row>): void;
  /** Removes the row at this place. */
  remove(this: void, index: number): void;
  /** Moves a row, with its errors and its edits. */
  move(this: void, from: number, to: number): void;
}

type RowAt<Values, Path> = NonNullable<FieldValue<Values, Path>> extends (infer Row extends object)[] ? Row : never;

export interface UseStoreForm<Values, Result> {
  /** Reactive, for `v-model`. It keeps what the inputs gave, such as `""` in an emptied number field. */
  values: Values;
  /** The first message for each field that was edited, and for all after a submit. `$form` holds any other. */
  errors: ComputedRef<{ [Path in FieldPath<Values> | "$form"]?: string }>;
  /** `errors` as a list. */
  issues: ComputedRef<FormIssue[]>;
  /** Checks values as a submit does. It leaves out the server's errors, which must not block another try. */
  schema: FormSchema<Values>;
  /** The last submit's failure. */
  error: Readonly<Ref<ActionError | null>>;
  /** How the last submit went. With `"invalid"` and `"unchanged"`, nothing was sent. */
  status: Readonly<Ref<FormStatus>>;
  /** The values that the visitor and someone else have changed to different things. The inputs keep the visitor's. */
  conflicts: ComputedRef<readonly Conflict[]>;
  /** Settles the conflict at `path`, else those under it. Without a path, it settles all. It saves nothing. */
  resolve(this: void, side: "mine" | "theirs", path?: string): void;
  /** Whether a value differs from what is saved. */
  dirty: ComputedRef<boolean>;
  /** Whether the values may be sent. */
  valid: ComputedRef<boolean>;
  /** Whether a save is running. */
  submitting: Readonly<Ref<boolean>>;
  /** From 0 to 1 while files are being sent, else `null`. */
  progress: Readonly<Ref<number | null>>;
  /** Resolves to the action's result; to `undefined` when the form is invalid, the save fails, or a PATCH has nothing to send. */
  submit(this: void): Promise<Result | undefined>;
  /** Cancels the running submit. What was typed stays. */
  abort(this: void): void;
  /** Returns to `initial`, and clears the errors. In `onSuccess`, it keeps what was typed since the submit. */
  reset(this: void): void;
  /** The list of rows at a dotted path. */
  rowsOf<Path extends FieldPath<Values>>(this: void, path: Path): FormRows<RowAt<Values, Path>>;
}
