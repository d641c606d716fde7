import type { core, output, ZodObject } from "zod";
import { util, type ZodMiniObject } from "zod/mini";
import { defined, type Fields } from "../data/fields";
import { copy, type DeepPartial, merge } from "../data/immutable";
import { type ShapeFactory, shapeFactory } from "./factory";
import type { RowSchema } from "./schema";
import { zero } from "./zero";

type Config = core.$ZodObjectConfig;
type Mask<Of, Given> = Given & Record<Exclude<keyof Given, keyof Of>, never>;

/** A Zod object that also knows its empty value. */
export interface Shape<
  Of extends core.$ZodShape = core.$ZodShape,
  Extra extends Config = core.$strip,
> extends ZodObject<Of, Extra> {
  /** Each field's default, else its zero value, with `overrides` merged deep. */
  defaults(overrides?: DeepPartial<output<this>>): output<this>;
}

/**
 * The type of a shape's rows.
 * @example type Book = ShapeInfer<typeof bookShape>;
 */
export type ShapeInfer<Schema extends core.SomeType> = output<Schema>;

type WithDefaults<Schema extends RowSchema> = Schema & {
  defaults(overrides?: DeepPartial<output<Schema>>): output<Schema>;
};

interface ShapeBuilder {
  <Of extends core.$ZodShape, Extra extends Config>(schema: ZodObject<Of, Extra>): Shape<Of, Extra>;
  /** A union or an intersection of objects, or a schema of `zod/mini`. */
  <Schema extends RowSchema>(schema: Schema): WithDefaults<Schema>;
  <Of extends core.$ZodLooseShape>(fields: (factory: ShapeFactory) => Of): Shape<Of>;
  <Of extends core.$ZodLooseShape>(fields: Of): Shape<Of>;
  /** Adds or replaces fields. */
  extend<Of extends core.$ZodShape, Extra extends Config, More extends core.$ZodShape>(
    schema: ZodObject<Of, Extra>,
    fields: More | ((factory: ShapeFactory) => More),
  ): Shape<core.util.Extend<Of, More>, Extra>;
  extend<Of extends core.$ZodShape, Extra extends Config, More extends core.$ZodShape>(
    schema: ZodMiniObject<Of, Extra>,
    fields: More,
  ): WithDefaults<ZodMiniObject<core.util.Extend<Of, More>, Extra>>;
  /** Keeps the named fields, and drops refinements of the whole object. */
  pick<Of extends core.$ZodShape, Extra extends Config, Given extends core.util.Mask<keyof Of>>(
    schema: ZodObject<Of, Extra>,
    mask: Mask<Of, Given>,
  ): Shape<core.util.Flatten<Pick<Of, Extract<keyof Of, keyof Given>>>, Extra>;
  pick<Of extends core.$ZodShape, Extra extends Config, Given extends core.util.Mask<keyof Of>>(
    schema: ZodMiniObject<Of, Extra>,
    mask: Mask<Of, Given>,
  ): WithDefaults<ZodMiniObject<core.util.Flatten<Pick<Of, Extract<keyof Of, keyof Given>>>, Extra>>;
  /** Drops the named fields, and refinements of the whole object. */
  omit<Of extends core.$ZodShape, Extra extends Config, Given extends core.util.Mask<keyof Of>>(
    schema: ZodObject<Of, Extra>,
    mask: Mask<Of, Given>,
  ): Shape<core.util.Flatten<Omit<Of, Extract<keyof Of, keyof Given>>>, Extra>;
  omit<Of extends core.$ZodShape, Extra extends Config, Given extends core.util.Mask<keyof Of>>(
    schema: ZodMiniObject<Of, Extra>,
    mask: Mask<Of, Given>,
  ): WithDefaults<ZodMiniObject<core.util.Flatten<Omit<Of, Extract<keyof Of, keyof Given>>>, Extra>>;
}

type FieldSource = core.$ZodShape | ((factory: ShapeFactory) => core.$ZodShape);

function fieldsOf(source: FieldSource): core.$ZodShape {
  return typeof source === "function" ? source(shapeFactory) : source;
}

/** `.refine()` and `.meta()` are typed to return `this` and work through `clone`, so clones get `defaults` too. */
function withDefaults(schema: ZodObject): ZodObject {
  const clone = schema.clone.bind(schema);
  return Object.defineProperties(schema, {
    defaults: { value: (overrides?: Fields) => merge(zero(schema) as Fields, copy(defined(overrides)), true) },
    clone: { value: (...args: Parameters<typeof clone>) => withDefaults(clone(...args)), configurable: true },
  });
}

/** Zod refuses to pick from or omit from a refined object. */
function unrefined(schema: ZodObject): ZodObject {
  return schema.clone({ ...schema.def, checks: [] });
}

/**
 * Describes a row once, for its type, its validation and its empty value.
 * @example const bookShape = shape((f) => ({ id: f.number().meta({ identifier: true }), title: f.string() }));
 */
export const shape = /* @__PURE__ */ Object.assign(
  (source: ZodObject | FieldSource): ZodObject => {
    if (!("_zod" in source)) return withDefaults(shapeFactory.object(fieldsOf(source)));
    const schema = source as ZodObject;
    return "defaults" in schema ? schema : withDefaults(schema.clone());
  },
  {
    extend: (schema: ZodObject, fields: FieldSource) => withDefaults(util.safeExtend(schema, fieldsOf(fields))),
    pick: (schema: ZodObject, mask: never) => withDefaults(util.pick(unrefined(schema), mask)),
    omit: (schema: ZodObject, mask: never) => withDefaults(util.omit(unrefined(schema), mask)),
  },
) as ShapeBuilder;
