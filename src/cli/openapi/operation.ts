import type { Note } from "./notes";
import type { Schema } from "./schema";

export type Method = "GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE";

export interface Parameter {
  name: string;
  required: boolean;
  schema: Schema;
  example?: unknown;
  /** What stands between the items of a list. Absent where the name is repeated. */
  separator?: string;
  /** Its items are spelt `name[]`. */
  isDeep?: boolean;
}

export interface Body {
  mediaType: string;
  /** Absent where the body is not made of fields or text, and goes as the caller gives it. */
  schema?: Schema;
}

export interface Reply {
  /** Of a JSON reply. */
  schema?: Schema;
  /** What to ask for, where that is not plain JSON. */
  accept?: string;
  /** The names of its headers, in lower case. */
  headers: string[];
  /** `"never"` where each success is a 204 or the like. */
  hasContent: "always" | "maybe" | "never";
}

export interface Operation {
  method: Method;
  /** See path.ts. */
  path: string;
  steps: string[];
  /** `GET /books/{isbn}`, as the document has it. */
  label: string;
  id?: string;
  tag?: string;
  description?: string;
  deprecated: boolean;
  params: Parameter[];
  query: Parameter[];
  /** Of a list by POST: those of `query` that go into its body. */
  inBody?: string[];
  headers: Parameter[];
  body?: Body;
  reply: Reply;
}

/** A document, in one form for all versions of OpenAPI. */
export interface Api {
  /** What its paths are relative to. */
  server?: string;
  operations: Operation[];
  leftOut: Note[];
  /** What was read as it was meant, and not as it is written. */
  mended: Note[];
}

export function isRead({ method }: Operation): boolean {
  return method === "GET" || method === "HEAD";
}
