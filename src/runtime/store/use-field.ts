import { computed, type WritableComputedRef } from "vue";
import type { ZodType } from "zod";
import { type Fields, isList, isPlain, own, readPath } from "../data/fields";
import type { Immutable } from "../data/immutable";
import { at } from "../diagnostics/errors";
import { confirmedValue } from "../model/cell";
import type { OneModel } from "../model/methods";
import { type AnyStore, instanceOf, memberOf } from "../scope/instance";
import { objectOfRow } from "../shape/members";
import { childOf, defOf, unwrap } from "../shape/schema";
import { zero } from "../shape/zero";

type Leaf = Date | Blob | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>;

/** The dotted paths into a row, five levels deep, which ends the walk in a recursive shape. */
export type FieldPath<Value, Depth extends unknown[] = []> = Depth["length"] extends 5
  ? never
  : Value extends Leaf
    ? never
    : Value extends readonly (infer Item)[]
      ? `${number}` | `${number}.${FieldPath<Item, [...Depth, 0]>}`
      : Value extends object
        ? { [Key in keyof Value & string]-?: Key | `${Key}.${FieldPath<Value[Key], [...Depth, 0]>}` }[keyof Value &
            string]
        : never;

type Step<Value, Key> = Value extends readonly (infer Item)[]
  ? Item | undefined
  : Key extends keyof Value
    ? Value[Key]
    : undefined;
export type FieldValue<Value, Path> = Path extends `${infer Key}.${infer Rest}`
  ? FieldValue<Step<Value, Key>, Rest>
  : Step<Value, Path>;

type OneKey<Of extends AnyStore> = {
  [Key in keyof Of["model"]]: Of["model"][Key] extends { add: unknown } ? never : Key;
}[keyof Of["model"]];
type HeldBy<Model> = Model extends Pick<OneModel<unknown, unknown>, "reset"> & { value: infer Value } ? Value : never;

/** A parent that is absent starts as its shape's defaults, so that the row still fits. */
function withValue(given: unknown, schema: ZodType | undefined, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const container = schema && unwrap(schema);
  const parent = given ?? (container && zero(container));
  const child = withValue(
    own(parent as Fields | undefined, key),
    childOf(container && defOf(container), key),
    rest,
    value,
  );
  return isList(parent)
    ? Object.assign([...parent], { [key]: child })
    : { ...(parent as Fields | undefined), [key]: child };
}

/** The smallest deep patch from `old` to `next` along a path. A list is given whole. */
function patchAlong(old: unknown, next: unknown, [key, ...rest]: string[]): unknown {
  if (key === undefined || !isPlain(old) || !isPlain(next)) return next;
  return { [key]: patchAlong(own(old, key), next[key], rest) };
}

/**
 * A writable ref of one field of a `one` model, for `v-model`. Each write is a commit.
 * @example const city = useStoreField(userStore, "profile", "address.city");
 */
export function useStoreField<
  Of extends AnyStore,
  Key extends OneKey<Of>,
  Path extends FieldPath<HeldBy<Of["model"][Key]>>,
>(store: Of, modelKey: Key, path: Path): WritableComputedRef<Immutable<FieldValue<HeldBy<Of["model"][Key]>, Path>>>;
export function useStoreField(store: AnyStore, modelKey: string, path: string): WritableComputedRef<unknown> {
  const instance = instanceOf(store);
  const model = memberOf(instance, "model", instance.model, modelKey);
  const cell = instance.cells[modelKey]!;
  if (cell.kind !== "one") {
    throw new Error(
      at(cell.where, "useStoreField needs a one model. Use useStoreItem and patch() for a row of a list."),
    );
  }
  const keys = path.split(".");
  return computed({
    get: () => readPath(model.value, keys),
    set(value) {
      const old = confirmedValue(cell);
      const row = withValue(old, objectOfRow(cell.definition.shape, old), keys, value) as Fields;
      // A patch is made again over a late reply or stored state, so it names no more than it must. An object is
      // replaced, which a deep patch cannot do.
      if (isPlain(value)) model.patch({ [keys[0]!]: row[keys[0]!] });
      else model.patch(patchAlong(old ?? {}, row, keys), { deep: true });
    },
  });
}
