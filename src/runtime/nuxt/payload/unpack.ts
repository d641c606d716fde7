import type { Fields } from "../../data/fields";

// The format of packed rows, and how a browser reads it. This is in every app's entry chunk, so it imports types alone.

/** The type name under which rows travel in Nuxt's payload. */
export const ROWS = "ShapestoreRows";

/**
 * A value in JSON. Texts, numbers, booleans and null stand for themselves, and all else is a tuple that starts with a
 * tag. For an object the tag is the position of its layout, and its values follow in the layout's order.
 */
export type Packed = string | number | boolean | null | Tuple;
export type Tuple = [tag: number, ...values: Packed[]];

/** The tag of a list. Its items follow. */
export const LIST = -1;
/** The tag of a date. Its time follows. */
export const DATE = -2;
/** The tag of a value that devalue carries beside the JSON. Its position among the extras follows. */
export const EXTRA = -3;

/** The keys of an object, in their order. */
export type Layout = string[];

/** A whole list. `json` holds the layouts, and then the tuples of all rows, joined into one list. */
export type Table = [json: string, extras: unknown[]];

/** The position of one row, the positions of several, or a run of neighbours. */
export type Positions = number | number[] | { start: number; end: number };

/** Rows that a table has already. `json` holds their positions. */
export type Reference = [json: string, rows: readonly unknown[], isReference: true];

function unpackTable([json, extras]: Table): Fields[] {
  const [layouts, joined] = JSON.parse(json) as [Layout[], Packed[]];

  function unpackFields(values: Packed[], start: number): Fields {
    const keys = layouts[values[start] as number]!;
    const fields: Fields = {};
    for (let index = 0; index < keys.length; index++) fields[keys[index]!] = unpack(values[start + 1 + index]!);
    return fields;
  }

  function unpack(packed: Packed): unknown {
    if (!Array.isArray(packed)) return packed;
    const tag = packed[0];
    if (tag === LIST) return packed.slice(1).map(unpack);
    if (tag === DATE) return new Date(packed[1] as number);
    if (tag === EXTRA) return extras[packed[1] as number];
    return unpackFields(packed, 0);
  }

  const rows: Fields[] = [];
  for (let start = 0; start < joined.length; start += 1 + layouts[joined[start] as number]!.length) {
    rows.push(unpackFields(joined, start));
  }
  return rows;
}

function followReference([json, rows]: Reference): unknown {
  const positions = JSON.parse(json) as Positions;
  if (typeof positions === "number") return rows[positions];
  if (Array.isArray(positions)) return positions.map((position) => rows[position]);
  return rows.slice(positions.start, positions.end);
}

/** The reviver for `ROWS`. */
export function reviveRows(sent: Table | Reference): unknown {
  return sent.length === 2 ? unpackTable(sent) : followReference(sent);
}
