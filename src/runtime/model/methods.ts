import { copy, type DeepPartial, type Immutable } from "../data/immutable";
import { objectOf } from "../shape/members";
import { aliasesOf } from "../shape/schema";
import { type Cell, shownValue } from "./cell";
import { type ChangeOptions, rowsAt, type WriteOptions } from "./change";
import { commit, type ModelStore } from "./commit";
import type { ModelDefinition, ModelManyMode, Models, RowOf, ValueOf } from "./definition";

type OneOrMore<Item> = Item | readonly Item[];
type Part<Row> = Partial<Immutable<Row>>;
type Options<Row, Names extends keyof ChangeOptions> = Pick<
  ChangeOptions<keyof Row & string>,
  Names | keyof WriteOptions
>;
type Deep<Given> = Given & { deep: true };

interface Aliased {
  /** The API's name for each top-level field that has an alias. */
  aliases(this: void): Record<string, string>;
}

export interface OneModel<Row, Value = Row> extends Aliased {
  /** The row. */
  readonly value: Immutable<Value>;
  /** Replaces the row. */
  set(this: void, value: Immutable<Value>, options?: WriteOptions): void;
  /** Changes the given fields. A model that holds `null` stays so. */
  patch(this: void, part: DeepPartial<Row>, options: Deep<WriteOptions>): void;
  patch(this: void, part: Part<Row>, options?: Options<Row, "deep">): void;
  /** Returns to the default. */
  reset(this: void, options?: WriteOptions): void;
  /** The general form of the methods above. */
  commit(
    this: void,
    ...write:
      | [mode: "set", value: Immutable<Value>, options?: WriteOptions]
      | [mode: "patch", part: DeepPartial<Row>, options?: Options<Row, "deep">]
      | [mode: "reset", value?: undefined, options?: WriteOptions]
  ): void;
}

export interface ListModel<Row> extends Aliased, Iterable<Immutable<Row>> {
  /** The rows. */
  readonly value: readonly Immutable<Row>[];
  /** Replaces all rows. */
  set(this: void, rows: readonly Immutable<Row>[], options?: WriteOptions): void;
  /** Adds rows, at the end unless `prepend` is set. */
  add(this: void, rows: OneOrMore<Immutable<Row>>, options?: Options<Row, "unique" | "prepend" | "by">): void;
  /** Changes the given fields of the rows that the parts name. */
  patch(this: void, parts: OneOrMore<DeepPartial<Row>>, options: Deep<Options<Row, "by">>): void;
  patch(this: void, parts: OneOrMore<Part<Row>>, options?: Options<Row, "by" | "deep">): void;
  /** Matches by identifier when the matcher has it, else by all its fields. */
  remove(this: void, matchers: OneOrMore<Part<Row>>, options?: WriteOptions): void;
  /** Returns to the default. */
  reset(this: void, options?: WriteOptions): void;
  /** The general form of the methods above. */
  commit(
    this: void,
    ...write:
      | [mode: "set", rows: readonly Immutable<Row>[], options?: WriteOptions]
      | [mode: "add", rows: OneOrMore<Immutable<Row>>, options?: Options<Row, "unique" | "prepend" | "by">]
      | [mode: "patch", parts: OneOrMore<DeepPartial<Row>>, options?: Options<Row, "by" | "deep">]
      | [mode: "remove", matchers: OneOrMore<Part<Row>>, options?: WriteOptions]
      | [mode: "reset", value?: undefined, options?: WriteOptions]
  ): void;
}

type Groups<Row> = Readonly<Record<string, readonly Immutable<Row>[]>>;
type Group<Row> = { key: string | number; value: readonly Immutable<Row>[] };

export interface RecordModel<Row> extends Aliased {
  /** The lists, by key. */
  readonly value: Groups<Row>;
  /** Replaces all lists. */
  set(this: void, record: Groups<Row>, options?: WriteOptions): void;
  /** Sets the rows of one key. */
  add(this: void, entry: Group<Row>, options?: WriteOptions): void;
  /** Sets the rows of the given keys. With `deep`, each row is merged over the one with its identifier. */
  patch(this: void, record: Readonly<Record<string, readonly DeepPartial<Row>[]>>, options: Deep<WriteOptions>): void;
  patch(this: void, record: Groups<Row>, options?: Options<Row, "deep">): void;
  /** Removes a key with its rows. */
  remove(this: void, key: string | number, options?: WriteOptions): void;
  /** Returns to the default. */
  reset(this: void, options?: WriteOptions): void;
  /** The rows of one key, with the methods of a list. */
  at(this: void, key: string | number): ListModel<Row>;
  /** The general form of the methods above. */
  commit(
    this: void,
    ...write:
      | [mode: "set" | "patch", record: Groups<Row>, options?: Options<Row, "deep">]
      | [mode: "add", entry: Group<Row>, options?: WriteOptions]
      | [mode: "remove", key: string | number, options?: WriteOptions]
      | [mode: "reset", value?: undefined, options?: WriteOptions]
  ): void;
}

export type ModelOf<Model extends ModelDefinition> = Model["kind"] extends "one"
  ? OneModel<RowOf<Model>, ValueOf<Model>>
  : Model["kind"] extends "list"
    ? ListModel<RowOf<Model>>
    : RecordModel<RowOf<Model>>;

export type StoreModels<Defined extends Models> = { readonly [Key in keyof Defined]: ModelOf<Defined[Key]> };

/** The methods of all three kinds, as the runtime sees them. */
export interface Methods
  extends
    Aliased,
    Record<Exclude<ModelManyMode, "reset">, (value: unknown, options?: ChangeOptions) => void>,
    Iterable<unknown> {
  readonly value: unknown;
  reset(options?: WriteOptions): void;
  commit(mode: ModelManyMode, value?: unknown, options?: ChangeOptions): void;
  at(key: string | number): Methods;
}

interface ModelAccess extends Aliased {
  read(key?: string): unknown;
  write(mode: ModelManyMode, value: unknown, options: ChangeOptions | undefined, key?: string): void;
}

export function createMethods(access: ModelAccess, key?: string): Methods {
  const write: Methods["commit"] = (mode, value, options) => access.write(mode, value, options, key);
  return {
    get value() {
      return access.read(key);
    },
    aliases: access.aliases,
    commit: write,
    set: (value, options) => write("set", value, options),
    add: (value, options) => write("add", value, options),
    patch: (value, options) => write("patch", value, options),
    remove: (value, options) => write("remove", value, options),
    reset: (options) => write("reset", undefined, options),
    at: (name) => createMethods(access, String(name)),
    [Symbol.iterator]: () => (access.read(key) as unknown[])[Symbol.iterator](),
  };
}

/** Once `signal` has aborted, writes are dropped: a cancelled handler commits nothing. */
export function accessTo(store: ModelStore, cell: Cell, signal?: AbortSignal): ModelAccess {
  return {
    aliases: () => Object.fromEntries(aliasesOf(objectOf(cell.definition.shape))),
    read: (key) => (key === undefined ? shownValue(cell) : rowsAt(cell.state[cell.key], key)),
    write(mode, value, options, key) {
      if (!signal?.aborted) {
        commit(store.scope, [{ store, cell, change: { mode, value: copy(value), options, key } }], "direct");
      }
    },
  };
}

/** The `model` of handlers and compose functions, where assigning to a model is a SET. */
export function bindModels(store: ModelStore, signal?: AbortSignal): Record<string, Methods> {
  const models: Record<string, Methods> = {};
  for (const cell of Object.values(store.cells)) {
    const methods = createMethods(accessTo(store, cell, signal));
    Object.defineProperty(models, cell.key, { enumerable: true, get: () => methods, set: methods.set });
  }
  return models;
}
