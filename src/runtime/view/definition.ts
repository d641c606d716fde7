import type { ComputedRef } from "vue";
import type { Immutable } from "../data/immutable";
import type { Models, ValueOf } from "../model/definition";

/**
 * How much of the state a resolver gets as a copy, which it may sort or change.
 * @example from("list", (rows) => rows.sort(byTitle), { clone: ViewClone.SHALLOW })
 */
export const ViewClone = { SHALLOW: "shallow", DEEP: "deep" } as const;
export type ViewClone = (typeof ViewClone)[keyof typeof ViewClone];

export interface ViewDefinition<Result = unknown> {
  models: readonly string[];
  resolver?: (...values: unknown[]) => unknown;
  options?: { clone?: ViewClone | false; initial?: unknown };
  lazy?: boolean;
  /** Exists in types alone. */
  "~result": Result;
}

export interface LazyViewDefinition<Result = unknown> extends ViewDefinition<Result> {
  lazy: true;
}

export type Views = Record<string, ViewDefinition>;

/** An async view: its last result, and the state of its latest evaluation. */
export type LazyView<Result> = ComputedRef<Result> & {
  readonly evaluating: ComputedRef<boolean>;
  readonly error: ComputedRef<Error | null>;
};

export type StoreViews<Defined extends Views> = {
  readonly [Key in keyof Defined]: Defined[Key] extends LazyViewDefinition
    ? LazyView<Defined[Key]["~result"]>
    : ComputedRef<Defined[Key]["~result"]>;
};

type Cloned<Value, Clone> = [Clone] extends ["deep"]
  ? Value
  : [Clone] extends ["shallow"]
    ? Value extends object
      ? { -readonly [Key in keyof Value]: Immutable<Value[Key]> }
      : Value
    : Immutable<Value>;

type Values<Defined extends Models, Keys extends readonly (keyof Defined)[], Clone> = {
  [Index in keyof Keys]: Cloned<ValueOf<Defined[Keys[Index]]>, Clone>;
};

export interface ViewFactory<Defined extends Models> {
  /** A view of one model: its value, or what `resolver` makes of it. */
  from<Key extends keyof Defined, Result = Immutable<ValueOf<Defined[Key]>>, Clone extends ViewClone | false = false>(
    this: void,
    model: Key,
    resolver?: (value: Cloned<ValueOf<Defined[Key]>, Clone>) => Result,
    options?: { clone?: Clone },
  ): ViewDefinition<NoInfer<Result>>;
  /** A view of several models. */
  merge<const Keys extends readonly (keyof Defined)[], Result, Clone extends ViewClone | false = false>(
    this: void,
    models: Keys,
    resolver: (...values: Values<Defined, Keys, Clone>) => Result,
    options?: { clone?: Clone },
  ): ViewDefinition<Result>;
  /** An async view. It runs when it is first read, and again when those models change; the latest run wins. */
  lazy<const Keys extends readonly (keyof Defined)[], Result, Initial extends Result | null | undefined = undefined>(
    this: void,
    models: Keys,
    resolver: (...values: Values<Defined, Keys, false>) => Promise<Result>,
    options?: { initial?: Initial },
  ): LazyViewDefinition<Result | Extract<NoInfer<Initial>, null | undefined>>;
}

type Arguments = [resolver?: ViewDefinition["resolver"], options?: ViewDefinition["options"]];

export const viewFactory = {
  from: (model: string, ...[resolver, options]: Arguments) => ({ models: [model], resolver, options }),
  merge: (models: string[], ...[resolver, options]: Arguments) => ({ models, resolver, options }),
  lazy: (models: string[], ...[resolver, options]: Arguments) => ({ models, resolver, options, lazy: true }),
} as unknown as ViewFactory<Models>;
