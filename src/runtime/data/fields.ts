/** A plain object whose fields are not known. */
export type Fields = Record<string, unknown>;

/** `Array.isArray`, for read-only lists too, and without `any`. */
export const isList = Array.isArray as (value: unknown) => value is readonly unknown[];

/** True for object literals and parsed JSON, from any realm; false for class instances. */
export function isPlain(value: unknown): value is Fields {
  if (!value || typeof value !== "object") return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}

export function isNested(value: unknown): value is object {
  return isPlain(value) || isList(value);
}

export function toList<Item>(value: Item | readonly Item[]): readonly Item[] {
  return isList(value) ? (value as readonly Item[]) : [value];
}

/** The items of a list, which a variable of the environment may give as text, apart by commas or spaces. */
export function wordsOf(value: unknown): string[] {
  return String(value ?? "").match(/[^\s,]+/g) ?? [];
}

/** Reads a field without finding `constructor` and its kin on the prototype. */
export function own<Value>(fields: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return fields && Object.hasOwn(fields, key) ? fields[key] : undefined;
}

/** Writes a field. Assigning to `__proto__` would change the prototype, so that one is defined. */
export function put(fields: Fields, key: string, value: unknown): void {
  if (key === "__proto__") {
    Object.defineProperty(fields, key, { value, enumerable: true, writable: true, configurable: true });
  } else fields[key] = value;
}

export function mapFields<From, To>(
  fields: Readonly<Record<string, From>>,
  map: (value: From, key: string) => To,
): Record<string, To> {
  const mapped: Record<string, To> = {};
  for (const key of Object.keys(fields)) put(mapped, key, map(fields[key] as From, key));
  return mapped;
}

export function filterFields<Value>(
  fields: Readonly<Record<string, Value>>,
  keep: (value: Value, key: string) => unknown,
): Record<string, Value> {
  const kept: Record<string, Value> = {};
  for (const key of Object.keys(fields)) if (keep(fields[key] as Value, key)) put(kept, key, fields[key]);
  return kept;
}

/** Drops `undefined` fields, so that spreading the result overrides nothing by accident. */
export function defined<Options extends object>(options: Options | undefined): Options {
  return filterFields((options ?? {}) as Fields, (value) => value !== undefined) as Options;
}

export function readPath(value: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((parent, key) => own(parent as Fields | undefined, key as string), value);
}
