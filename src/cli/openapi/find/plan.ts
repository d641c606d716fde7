import type { Note } from "../notes";
import type { Operation } from "../operation";
import type { Schema } from "../schema";

// What is to be printed. Text from the document is data here, and only the printer makes code.

/** A Zod schema among the options. */
export class Shape {
  constructor(readonly schema: Schema) {}
}

/** The schema of a resource's body that holds fields of its row. */
export class Input extends Shape {}

/** The keys that lead to a value in a reply. */
type Keys = string[];

export type Reading =
  /** A value, and what a reply may leave out there. */
  | { kind: "value"; at: Keys; optional?: "list" | "total" }
  /** A count that may be of all rows, or of this page's. */
  | { kind: "count"; at: Keys; rows: Keys }
  /** The next cursor, unless `hasMore` is false. With `field`, it is that field of the last row in `at`. */
  | { kind: "cursor"; at: Keys; field?: string; hasMore?: Keys }
  /** A row or a list of rows, each with the value at `from` copied to `field`, or its end if it is a link. */
  | { kind: "row" | "rows"; at: Keys; field: string; from: Keys; isInLink?: boolean };

/** What a dotted path cannot say about a reply. It is printed as a function of the body. */
export class Place {
  constructor(readonly reading: Reading) {}
}

/** A call of a function that the runtime exports. */
export class RuntimeCall {
  constructor(
    readonly name: string,
    readonly args: Value[] = [],
  ) {}
}

/** The `wrap` of a JSON:API resource. */
export class Envelope {
  constructor(
    /** The type of its rows, where the document gives just one. */
    readonly type: string | undefined,
    readonly hasNumericId: boolean,
  ) {}
}

/** The encoder of a body that must go as multipart, even without a file. */
export const MULTIPART = Symbol("multipart");

export type Value =
  string | number | boolean | Shape | Place | RuntimeCall | Envelope | typeof MULTIPART | Value[] | Options;

export interface Options {
  [name: string]: Value | undefined;
}

export interface ModelPlan {
  name: string;
  kind: "one" | "many";
  schema: Schema;
}

export interface ActionPlan {
  name: string;
  operation: Operation;
  request: Options;
  commit?: Options;
  /** The model that is there for its reply alone. */
  model?: ModelPlan;
}

export interface StorePlan {
  name: string;
  description?: string;
  /** Absent for a plain store. */
  resource?: { url: string; options: Options; routes: Map<string, Operation>; row: Schema };
  actions: ActionPlan[];
  guesses: string[];
}

export interface Plan {
  stores: StorePlan[];
  leftOut: Note[];
  mended: Note[];
  /** Lists that are actions, though they look like collections. */
  plainLists: Note[];
}

/** A dotted path, where that can name the place. */
export function placeOf(keys: string[]): string | Place {
  return keys.some((key) => !key || key.includes(".")) ? new Place({ kind: "value", at: keys }) : keys.join(".");
}
