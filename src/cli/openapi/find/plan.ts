import type { Note } from "../notes";
import type { Operation } from "../operation";
import type { Schema } from "../schema";

// What is to be printed. Text from the document is data here, and only the printer makes code.

/** A Zod schema among the options. */
export class Shape {
  constructor(readonly schema: Schema) {}
}

/** A place in a reply that a dotted path cannot name, or that a reply may leave out. */
export class Place {
  constructor(
    readonly keys: string[],
    /** What a reply may leave out there. */
    readonly optional?: "list" | "total",
  ) {}
}

/** The encoder of a body that must go as multipart, even without a file. */
export const MULTIPART = Symbol("multipart");

export type Value = string | number | boolean | Shape | Place | typeof MULTIPART | Value[] | Options;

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
  /** Lists that are actions, though they look like collections. */
  plainLists: Note[];
}

/** A dotted path, where that can name the place. */
export function placeOf(keys: string[]): string | Place {
  return keys.some((key) => !key || key.includes(".")) ? new Place(keys) : keys.join(".");
}
