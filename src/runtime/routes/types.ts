import type { core, output } from "zod";
import type { MarkedKeys } from "../shape/meta";
import type { AnySchema, ObjectSchema } from "../shape/schema";

// The types of what `accepted.ts` lets through.

type Def<Members> = { _zod: { def: Members } };

type Below<Keep, Key> = Keep extends `${Key & string}.${infer Rest}` ? Rest : never;

type IdentifierOf<Schema extends ObjectSchema> = [MarkedKeys<Schema, "~identifier">] extends [never]
  ? "id"
  : MarkedKeys<Schema, "~identifier">;

type Owned<Schema extends ObjectSchema, Keep> = Exclude<MarkedKeys<Schema, "~readonly">, Keep>;

type Defaulted<Schema extends ObjectSchema> = {
  [Key in keyof Schema["shape"]]: Schema["shape"][Key] extends { _zod: { optin: "optional" | "defaulted" } }
    ? Key
    : never;
}[keyof Schema["shape"]];

type FieldsOf<Schema extends ObjectSchema, Keep, Patch, Dropped> = {
  [Key in keyof output<Schema> as Exclude<Key, Dropped>]: Key extends keyof Schema["shape"]
    ? Accepted<Schema["shape"][Key], Below<Keep, Key>, Patch, true>
    : output<Schema>[Key];
};

type WithOptional<Fields, Keys> = core.util.Prettify<
  { [Key in keyof Fields as Exclude<Key, Keys>]: Fields[Key] } & {
    [Key in keyof Fields as Extract<Key, Keys>]?: Fields[Key];
  }
>;

type TopObject<Schema extends ObjectSchema, Keep, Patch> = WithOptional<
  FieldsOf<Schema, Keep, Patch, Owned<Schema, Keep>>,
  Patch extends true ? PropertyKey : Exclude<IdentifierOf<Schema>, Keep | Defaulted<Schema>>
>;

type NestedObject<Schema extends ObjectSchema, Keep, Patch> = WithOptional<
  FieldsOf<Schema, Keep, Patch, Exclude<Owned<Schema, Keep>, IdentifierOf<Schema>>>,
  Owned<Schema, Keep> | (Patch extends true ? Defaulted<Schema> : never)
>;

// prettier-ignore
type Accepted<Schema, Keep, Patch, Nested> =
  Schema extends ObjectSchema
    ? Nested extends true ? NestedObject<Schema, Keep, Patch> : TopObject<Schema, Keep, Patch>
  : Schema extends Def<{ type: "array"; element: infer Item }>
    ? Accepted<Item, Keep, Patch, true>[]
  : Schema extends Def<{ type: "optional" | "nullable" | "default" | "prefault"; innerType: infer Inner }>
    ? NonNullable<Accepted<Inner, Keep, Patch, Nested>> | Extract<output<Schema>, null | undefined>
  : Schema extends Def<{ type: "union"; options: readonly (infer Member)[] }>
    ? Accepted<Member, Keep, Patch, Nested>
  : Schema extends Def<{ type: "intersection"; left: infer Left; right: infer Right }>
    ? Accepted<Left, Keep, Patch, Nested> & Accepted<Right, Keep, Patch, Nested>
  : output<Schema>;

type KeysOf<Value> = Value extends readonly (infer Item)[] ? keyof Item : Value extends object ? keyof Value : never;

/** A field's name, or a path like `lines.revision`. */
export type FieldPath<Schema extends AnySchema> =
  (KeysOf<output<Schema>> & string) | `${KeysOf<output<Schema>> & string}.${string}`;

/** What `readShapeBody` gives: the schema's output, less the read-only fields that are not in `Keep`. */
export type ShapeBody<Schema extends AnySchema, Patch extends boolean = false, Keep extends string = never> =
  unknown extends output<Schema> ? unknown : Accepted<Schema, Keep, Patch, false>;
