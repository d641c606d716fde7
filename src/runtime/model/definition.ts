import type { output, ZodType } from "zod";
import type { Immutable } from "../data/immutable";
import type { RowSchema } from "../shape/schema";

type Member<Enum> = Enum[keyof Enum];

/**
 * Whether a model holds one row or many.
 * @example definition.type === ModelType.MANY
 */
export const ModelType = { ONE: "one", MANY: "many" } as const;
export type ModelType = Member<typeof ModelType>;

/**
 * Whether a `many` model is a list, or a record of lists.
 * @example many(bookShape, { kind: ModelManyKind.RECORD })
 */
export const ModelManyKind = { LIST: "list", RECORD: "record" } as const;
export type ModelManyKind = Member<typeof ModelManyKind>;

/**
 * The ways to write a `one` model.
 * @example { model: "current", mode: ModelOneMode.SET }
 */
export const ModelOneMode = { SET: "set", PATCH: "patch", RESET: "reset" } as const;
export type ModelOneMode = Member<typeof ModelOneMode>;

/**
 * The ways to write a `many` model.
 * @example { model: "list", mode: ModelManyMode.ADD }
 */
export const ModelManyMode = { SET: "set", PATCH: "patch", RESET: "reset", ADD: "add", REMOVE: "remove" } as const;
export type ModelManyMode = Member<typeof ModelManyMode>;

/**
 * The observer that a write skips.
 * @example store.model.list.reset({ silent: ModelSilent.POST })
 */
export const ModelSilent = { PRE: "pre", POST: "post" } as const;
export type ModelSilent = Member<typeof ModelSilent>;

export type ModelKind = "one" | ModelManyKind;

export interface ModelOptions<Row = Record<string, unknown>, Value = unknown> {
  /**
   * The field that tells rows apart, or the fields that do so together. Default: the marked field, else the module's
   * `model.identifier`, else `id`.
   */
  identifier?: (keyof Row & string) | readonly (keyof Row & string)[];
  /** What the model starts as, and returns to on RESET. */
  default?: () => Immutable<Value>;
  /** Called before each write. */
  pre?(event: { mode: ModelManyMode; state: Immutable<Value> }): unknown;
  /** Called after each write. */
  post?(event: { mode: ModelManyMode; state: Immutable<Value> }): unknown;
}

export interface ModelDefinition<
  Kind extends ModelKind = ModelKind,
  Row = unknown,
  Value = unknown,
  Private extends boolean = boolean,
> {
  type: ModelType;
  kind: Kind;
  shape: ZodType;
  options: ModelOptions & { nullable?: boolean; private?: boolean };
  /** Checks stored rows in place of `shape`, where the model may hold parts of rows. */
  storedShape?: ZodType;
  /** The model that this one describes. Whatever keeps or takes back that one does the same to this. */
  describes?: string;
  /** The models that held its data in an earlier release, which options may still name. */
  formerly?: readonly string[];
  /** Exists in types alone. */
  "~types": { row: Row; value: Value; private: Private };
}

export type Models = Record<string, ModelDefinition>;
export type RowOf<Model extends ModelDefinition> = Model["~types"]["row"];
export type ValueOf<Model extends ModelDefinition> = Model["~types"]["value"];

type OneValue<Row, Nullable> = true extends Nullable ? Row | null : Row;
type ManyValue<Row, Kind> = Kind extends "record" ? Record<string, Row[]> : Row[];

interface Privacy<Private> {
  /** Keeps the model off `store.model`. It is still in the page's HTML. */
  private?: Private;
}

export interface ModelFactory {
  /** A model of one row. It starts as the shape's defaults, or as `null` when `nullable`. */
  one<Schema extends RowSchema, Nullable extends boolean = false, Private extends boolean = false>(
    this: void,
    shape: Schema,
    options?: ModelOptions<output<Schema>, OneValue<output<Schema>, NoInfer<Nullable>>> &
      Privacy<Private> & { nullable?: Nullable },
  ): ModelDefinition<"one", output<Schema>, OneValue<output<Schema>, NoInfer<Nullable>>, NoInfer<Private>>;
  /** A list of rows, or a record of such lists. */
  many<Schema extends RowSchema, Kind extends ModelManyKind = "list", Private extends boolean = false>(
    this: void,
    shape: Schema,
    options?: ModelOptions<output<Schema>, ManyValue<output<Schema>, NoInfer<Kind>>> &
      Privacy<Private> & { kind?: Kind },
  ): ModelDefinition<NoInfer<Kind>, output<Schema>, ManyValue<output<Schema>, NoInfer<Kind>>, NoInfer<Private>>;
}

export const modelFactory = {
  one: (shape: ZodType, options = {}) => ({ type: "one", kind: "one", shape, options }),
  many: (shape: ZodType, options: { kind?: ModelManyKind } = {}) => ({
    type: "many",
    kind: options.kind ?? "list",
    shape,
    options,
  }),
} as ModelFactory;
