import type { Fields } from "../../data/fields";
import { DATE, EXTRA, type Layout, LIST, type Packed, type Table, type Tuple } from "./unpack";

/** A longer text is left to devalue, which sends equal texts once, and escapes them once. */
const LONGEST_TEXT = 40;

/** The layouts that start with the same keys. The next key leads to the next node. */
interface LayoutNode {
  next: Map<string, LayoutNode>;
  /** The step that was last taken from here. Most rows take the same as the row before them. */
  last?: { key: string; node: LayoutNode };
  /** The position of the layout that ends here. */
  tag?: number;
}

function isKeptByJson(value: unknown): value is Packed {
  if (typeof value === "string") return value.length <= LONGEST_TEXT;
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  return typeof value === "boolean" || value === null;
}

function createNode(): LayoutNode {
  return { next: new Map(), last: undefined, tag: undefined };
}

function nodeAfter(node: LayoutNode, key: string): LayoutNode {
  if (node.last?.key === key) return node.last.node;
  const next = node.next.get(key) ?? createNode();
  node.next.set(key, next);
  node.last = { key, node: next };
  return next;
}

/** The list in which each object was first met. */
export type Owners = Map<unknown, readonly unknown[]>;

/**
 * Writes rows as JSON in which objects with the same keys name them once. Returns nothing for a list that only devalue
 * can carry: one with a map, a set, an instance of a class, a key `__proto__`, a hole, or an object that was met before.
 */
export function packTable(rows: readonly unknown[], owners: Owners): Table | undefined {
  const layouts: Layout[] = [];
  const root = createNode();
  const extras = new Map<unknown, number>();
  const extraValues: unknown[] = [];

  /** False for an object that was met before: in JSON it would become two, or a cycle would never end. */
  function claim(value: unknown): boolean {
    if (owners.has(value)) return false;
    owners.set(value, rows);
    return true;
  }

  function packExtra(value: unknown): Tuple {
    // A map takes -0 for 0, which does no harm: 0 is never an extra.
    if (!extras.has(value)) extras.set(value, extraValues.push(value) - 1);
    return [EXTRA, extras.get(value)!];
  }

  function packList(items: readonly unknown[]): Tuple | undefined {
    const tuple: Tuple = [LIST];
    for (let index = 0; index < items.length; index++) {
      const item = index in items ? pack(items[index]) : undefined;
      if (item === undefined) return;
      tuple.push(item);
    }
    return tuple;
  }

  /** Adds an object's tag and values to `target`. Returns false if one of them cannot be packed. */
  function appendFields(target: Packed[], fields: Fields): boolean {
    const start = target.push(0) - 1;
    let node = root;
    for (const key in fields) {
      const value = key === "__proto__" ? undefined : pack(fields[key]);
      if (value === undefined) return false;
      target.push(value);
      node = nodeAfter(node, key);
    }
    node.tag ??= layouts.push(Object.keys(fields)) - 1;
    target[start] = node.tag;
    return true;
  }

  function packFields(fields: Fields): Tuple | undefined {
    const tuple: Packed[] = [];
    return appendFields(tuple, fields) ? (tuple as Tuple) : undefined;
  }

  function pack(value: unknown): Packed | undefined {
    if (isKeptByJson(value)) return value;
    if (typeof value !== "object") return packExtra(value);

    // By the prototype, since an instance of a subclass must reach the app's own reducers.
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === Date.prototype) {
      const time = (value as Date).getTime();
      return Number.isNaN(time) ? packExtra(value) : [DATE, time];
    }
    if (!claim(value)) return;
    if (prototype === Object.prototype) return packFields(value as Fields);
    return prototype === Array.prototype ? packList(value as unknown[]) : undefined;
  }

  const joined: Packed[] = [];
  for (const row of rows) {
    const isLiteral = !!row && Object.getPrototypeOf(row) === Object.prototype;
    if (!isLiteral || !claim(row)) return;
    if (!appendFields(joined, row as Fields)) return;
  }
  return [JSON.stringify([layouts, joined]), extraValues];
}
