import { call } from "./code";

/** A check, by its method in Zod and its function in Zod Mini. */
export type Check = [method: string, miniFunction: string, argument: string];

type Wrapper = "optional" | "nullable" | "default" | "catchall" | "extend" | "omit" | "partial" | "required";

/** How Zod and Zod Mini spell the same thing. */
export interface Dialect {
  module: string;
  /** The type of a schema that puts out this type. */
  typeOf(output: string): string;
  wrap(schema: string, wrapper: Wrapper, ...args: string[]): string;
  check(schema: string, checks: Check[]): string;
}

export const CLASSIC: Dialect = {
  module: "zod",
  typeOf: (output) => `z.ZodType<${output}>`,
  wrap: (schema, wrapper, ...args) => call(`${schema}.${wrapper}`, ...args),
  check: (schema, checks) => schema + checks.map(([method, , argument]) => `.${method}(${argument})`).join(""),
};

export const MINI: Dialect = {
  module: "zod/mini",
  typeOf: (output) => `z.ZodMiniType<${output}>`,
  wrap: (schema, wrapper, ...args) => call(wrapper === "default" ? "z._default" : `z.${wrapper}`, schema, ...args),
  check(schema, checks) {
    const calls = checks.map(([, name, argument]) => `z.${name}(${argument})`);
    return calls.length ? `${schema}.check(${calls.join(", ")})` : schema;
  },
};
