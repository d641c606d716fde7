import type { ComputedRef, Ref } from "vue";
import { type Fields, isList } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { type ActionError, at } from "../diagnostics/errors";
import type { Cell } from "../model/cell";
import type { Rows } from "../model/row-index";
import type { Scope } from "../scope/scope";

/** A composable's rows, and how their loading goes. */
export interface LoadedRows {
  rows: ComputedRef<Rows>;
  loading: ComputedRef<boolean>;
  error: Readonly<Ref<ActionError | null>>;
  refresh(this: void): Promise<void>;
  ready: Promise<unknown>;
}

/** What `belongsTo` and `hasMany` return. It brings the code that joins, so an app without relations ships none. */
export interface Relation<Parent = never, ParentId = never> {
  join(scope: Scope, cell: Cell, include: Includes, loaded: LoadedRows): LoadedRows;
  /** Exists in types alone: the rows that it can be included in. */
  readonly "~parent": (row: Parent, id: ParentId) => void;
}

/** The `include` option for rows of this type. */
export type Includes<Row = never, Id = never> = Readonly<Record<string, Relation<Required<Row>, Id>>>;

/** A relation that holds these rows, found by the parent's field of this name. Without one, it is always a list. */
export interface RelationTo<Related, Field = never> {
  /** Exists in types alone. */
  readonly "~related": { row: Related; field: Field };
}

type RelatedBy<Value, Related> = Value extends readonly unknown[] ? readonly Related[] : Related | null;

type IncludedValue<Row, Given> =
  Given extends RelationTo<infer Related, infer Field>
    ? [Field] extends [never]
      ? readonly Related[]
      : | RelatedBy<NonNullable<Row[Field & keyof Row]>, Embedded<Row[Field & keyof Row], Related>>
        | (Extract<Row[Field & keyof Row], null | undefined> extends never ? never : null)
    : never;

/** An embedded row that lacks fields is shown as it came, until its resource has the whole one. */
type Embedded<Value, Related> = Value extends readonly (infer Item)[]
  ? Embedded<Item, Related>
  : Value extends Fields
    ? keyof Related extends keyof Value
      ? Related
      : Pick<Related, keyof Related & keyof Value> & Partial<Related>
    : Value extends null | undefined
      ? never
      : Related;

/** A row with the relations of an `include`. */
export type WithIncludes<Row, Include> = [keyof Include] extends [never]
  ? Row
  : Row extends unknown
    ? Omit<Row, keyof Include> & { readonly [Name in keyof Include]: IncludedValue<Row, Include[Name]> }
    : never;

export interface IncludeOption<Row, Id, Include> {
  /** Related rows to add to each row, by name. A name may be the field's own, which it then replaces. */
  include?: Include & NoInfer<Includes<Row, Id>>;
}

export function checkIncludes({ where }: Cell, include: Includes): void {
  const wrong = Object.keys(include).find((name) => !include[name]?.join || isList(include[name]));
  if (wrong === undefined) return;
  throw new TypeError(at(where, `include.${wrong} is no relation.`, "Make it with belongsTo or hasMany."));
}

export function withIncludes(scope: Scope, cell: Cell, include: unknown = {}, loaded: LoadedRows): LoadedRows {
  if (EXPLAINS) checkIncludes(cell, include as Includes);
  const [relation] = Object.values(include as Includes);
  return relation ? relation.join(scope, cell, include as Includes, loaded) : loaded;
}
