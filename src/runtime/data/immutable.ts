import { type Fields, isList, isNested, isPlain, mapFields, own, put, toList } from "./fields";

type Opaque =
  string | number | boolean | bigint | symbol | Date | Blob | URL | RegExp | ((...args: never[]) => unknown);

/** A value as the store holds it: read-only at every depth. */
export type Immutable<Value> = Value extends Opaque
  ? Value
  : Value extends ReadonlyMap<infer Key, infer Item>
    ? ReadonlyMap<Key, Immutable<Item>>
    : Value extends ReadonlySet<infer Item>
      ? ReadonlySet<Immutable<Item>>
      : Value extends object
        ? { readonly [Key in keyof Value]: Immutable<Value[Key]> }
        : Value;

/** Nested objects may leave fields out. Lists, maps and sets are given whole. */
export type DeepPartial<Value> = Value extends
  Opaque | readonly unknown[] | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
  ? Immutable<Value>
  : Value extends object
    ? { readonly [Key in keyof Value]?: DeepPartial<Value[Key]> }
    : Value;

/** A value as its shape describes it, with nothing read-only. */
export type Mutable<Value> = Value extends Opaque
  ? Value
  : Value extends ReadonlyMap<infer Key, infer Item>
    ? Map<Key, Mutable<Item>>
    : Value extends ReadonlySet<infer Item>
      ? Set<Mutable<Item>>
      : Value extends object
        ? { -readonly [Key in keyof Value]: Mutable<Value[Key]> }
        : Value;

/**
 * A new list of the same rows, typed for a prop that takes no read-only ones. The list may be sorted or cut. The rows
 * are still the store's, and must not be changed.
 * @example <UTable :data="mutable(rows)" />
 */
export function mutable<Row>(rows: readonly Row[]): Mutable<Row>[] {
  return [...rows] as Mutable<Row>[];
}

/** Unlike `structuredClone`, reads through Vue's proxies and keeps instances of other classes as they are. */
export function copy<Value>(value: Value): Value;
export function copy(value: unknown): unknown {
  if (typeof value !== "object") return value;
  if (isPlain(value)) return mapFields(value, copy);
  if (isList(value)) return value.map(copy);
  if (value instanceof Date) return new Date(value);
  if (value instanceof Map) return new Map(copy([...value]));
  return value instanceof Set ? new Set(copy([...value])) : value;
}

/** Compares by content. A missing field equals an `undefined` one; instances of other classes go by identity. */
export function equal(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (isPlain(a)) {
    if (!isPlain(b)) return false;
    for (const key in a) if (!equal(a[key], own(b, key))) return false;
    for (const key in b) if (b[key] !== undefined && !Object.hasOwn(a, key)) return false;
    return true;
  }
  if (isList(a)) return isList(b) && a.length === b.length && a.every((item, index) => equal(item, b[index]));
  if (a instanceof Date) return b instanceof Date && +a === +b;
  return (a instanceof Map || a instanceof Set) && b instanceof a.constructor && equal([...a], [...(b as typeof a)]);
}

/** Returns `base` itself when `part` changes nothing. `skip` names fields that stay as they are. */
export function merge(base: Fields, part: Fields, deep?: boolean, skip?: string | readonly string[]): Fields {
  let merged = base;
  for (const key in part) {
    const old = own(base, key);
    const given = part[key];
    const next = deep && isPlain(old) && isPlain(given) ? merge(old, given, deep) : given;
    if (equal(old, next) || toList(skip).includes(key)) continue;
    if (merged === base) merged = { ...base };
    put(merged, key, next);
  }
  return merged;
}

/** Stops at what is frozen already, so a commit pays only for what it added. */
export function freeze<Value>(value: Value): Value {
  if (value instanceof Map || value instanceof Set) value.forEach(freeze);
  else if (isNested(value) && !Object.isFrozen(value)) {
    Object.values(Object.freeze(value)).forEach(freeze);
  }
  return value;
}
