import type * as core from "zod/v4/core";
import type { ObjectSchema } from "./schema";

// Zod's meta leaves no trace in a schema's type. These overloads leave one for the two marks that decide which
// fields a resource's bodies have. The marks exist in types alone.
declare module "zod" {
  interface GlobalMeta {
    /** Marks the field that tells rows apart. */
    identifier?: boolean;
    /** The field's name in replies and bodies. */
    alias?: string;
    /** The server owns this field: a resource leaves it out of bodies. */
    readonly?: boolean;
  }

  // `Self`, because with `this &` the compiler gives up on the types of drizzle-zod as "excessively deep".
  interface ZodType {
    meta<Self>(
      this: Self,
      data: core.GlobalMeta & { identifier: true; readonly: true },
    ): Self & { "~identifier": true; "~readonly": true };
    meta<Self>(this: Self, data: core.GlobalMeta & { identifier: true }): Self & { "~identifier": true };
    meta<Self>(this: Self, data: core.GlobalMeta & { readonly: true }): Self & { "~readonly": true };
  }
}

/** The marks that a field with this meta gets. */
type MarksOf<Meta> = (Meta extends { identifier: true } ? { "~identifier": true } : unknown) &
  (Meta extends { readonly: true } ? { "~readonly": true } : unknown);

type MarkingMeta = core.GlobalMeta & ({ identifier: true } | { readonly: true });

type Check<Value> = core.CheckFn<Value> | core.$ZodCheck<Value>;

interface MarkingCheck<Value, Meta> extends core.$ZodCheck<Value> {
  "~meta": Meta;
}

declare module "zod/v4/core" {
  function meta<const Meta extends MarkingMeta>(data: Meta): MarkingCheck<unknown, Meta>;
}

declare module "zod/mini" {
  interface ZodMiniType {
    check<Meta>(...checks: (Check<core.output<this>> | MarkingCheck<core.output<this>, Meta>)[]): this & MarksOf<Meta>;
    register<const Meta extends MarkingMeta>(registry: typeof core.globalRegistry, meta: Meta): this & MarksOf<Meta>;
  }
}

type Mark = "~identifier" | "~readonly";

type HasMark<Field, Name extends Mark> =
  Field extends Record<Name, true>
    ? true
    : Field extends { _zod: { def: { innerType: infer Inner } | { in: infer Inner } } }
      ? HasMark<Inner, Name>
      : false;

/** The names of the fields that carry a mark, under or over wrappers. */
export type MarkedKeys<Schema extends ObjectSchema, Name extends Mark> = {
  [Key in keyof Schema["shape"]]: HasMark<Schema["shape"][Key], Name> extends true ? Key : never;
}[keyof Schema["shape"]];

/** The same, through the members of a union and the sides of an intersection. */
export type MarkedKeysOfRow<Schema, Name extends Mark> = Schema extends ObjectSchema
  ? MarkedKeys<Schema, Name>
  : Schema extends { _zod: { def: { options: readonly (infer Member)[] } } }
    ? MarkedKeysOfRow<Member, Name>
    : Schema extends { _zod: { def: { left: infer Left; right: infer Right } } }
      ? MarkedKeysOfRow<Left | Right, Name>
      : never;
