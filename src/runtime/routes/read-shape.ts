import type { core, output, ZodType } from "zod";
import { isPlain } from "../data/fields";
import { at } from "../diagnostics/errors";
import { speaker } from "../form/messages";
import type { FormMessages } from "../scope/form-config";
import { decode, type Escapes, parserFor } from "../shape/decode";
import { objectOfReply, objectsIn } from "../shape/members";
import { convertsWhole } from "../shape/parts";
import type { AnySchema } from "../shape/schema";
import { acceptedBy } from "./accepted";
import { bodyContent, queryContent } from "./content";
import type { RouteEvent } from "./incoming";
import { checkLimits } from "./limits";
import { Refusal } from "./refusal";
import type { FieldPath, ShapeBody } from "./types";
import { wirePathOf } from "./wire-schemas";

export interface ShapeQueryOptions {
  /** Replaces the English of the messages, as the same option of a form does. */
  messages?: Partial<Pick<FormMessages, "required" | "invalid">>;
  /**
   * How many objects and lists may lie inside each other.
   * @default 32
   */
  maxDepth?: number;
}

export interface ShapeBodyOptions<
  Patch extends boolean = boolean,
  Keep extends string = string,
> extends ShapeQueryOptions {
  /** For a PATCH: any field may be missing, and no default is filled in. Default: `false`. */
  partial?: Patch;
  /** The `readonly` fields to let through, such as the version that `locking` sends. */
  keep?: readonly Keep[];
  /**
   * The largest body.
   * @default 1 MB, and 10 MB with files
   */
  maxBytes?: number;
}

/** More would help nobody, and a small request could ask for a very large answer. */
const MAX_PROBLEMS = 100;

const NOT_VALID = "Some of the values are not valid.";

/** Zod passes a list's issues as arguments, so it overflows the stack when there are some hundred thousand. */
function refuseOverflow(error: unknown): never {
  const isOverflow = error instanceof RangeError && /call stack/i.test(error.message);
  throw isOverflow ? new Refusal(422, NOT_VALID) : error;
}

function checkArguments(where: string, event: RouteEvent, schema: AnySchema, options: ShapeBodyOptions): void {
  if (!event?.req) throw new TypeError(at(where, "the first argument is no event.", "Pass the event of the route."));
  if (!schema?._zod) throw new TypeError(at(where, "the second argument is no schema.", "Pass a schema of Zod 4."));
  checkLimits(where, { maxBytes: options.maxBytes, maxDepth: options.maxDepth });
  if (options.partial && (convertsWhole(schema as ZodType) || !objectsIn(schema as ZodType).length)) {
    const advice = "Pass the object itself, with no list or transform around it.";
    throw new TypeError(at(where, "partial needs the schema of an object.", advice));
  }
}

/** Decodes by the app's `schema`, which has the aliases, and lets `judge` decide. */
async function parse(content: unknown, schema: ZodType, judge: ZodType, options: ShapeQueryOptions): Promise<unknown> {
  const say = speaker(options.messages, undefined);
  const error = (issue: core.$ZodRawIssue): string => {
    const isMissing = issue.input == null || issue.input === "";
    return say(isMissing ? "required" : "invalid", issue);
  };
  const escapes: Escapes = {};
  const input = decode(schema, content, escapes);
  const result = await parserFor(judge, escapes).safeParseAsync(input, { error }).catch(refuseOverflow);
  if (result.success) return result.data;

  const issues = result.error.issues.slice(0, MAX_PROBLEMS);
  const problems = issues.map(({ path, message }) => ({ path: wirePathOf(schema, path), message }));
  throw new Refusal(422, NOT_VALID, problems);
}

/**
 * Reads the body that a store sent, with the schema that the store has. A bad request is answered with a 4xx, whose
 * messages a form shows at their fields. Unknown keys and `readonly` fields are dropped.
 * @example
 * export default defineEventHandler(async (event) => {
 *   const changes = await readShapeBody(event, invoiceShape, { partial: true, keep: ["revision"] });
 * });
 */
export async function readShapeBody<
  Schema extends AnySchema,
  Patch extends boolean = false,
  const Keep extends FieldPath<Schema> = never,
>(
  event: RouteEvent,
  schema: Schema,
  options: ShapeBodyOptions<Patch, Keep> = {},
): Promise<NoInfer<ShapeBody<Schema, Patch, Keep>>> {
  checkArguments("readShapeBody", event, schema, options);
  const { partial = false, keep = [] } = options;
  const whole = schema as unknown as ZodType;
  const content = await bodyContent(event, whole, options);
  if (content === undefined && !whole._zod.optin) throw new Refusal(400, "The request has no body.");

  // A patch need not say which member of a union it is for.
  const member = partial && isPlain(content) ? objectOfReply(whole, content) : whole;
  const judge = acceptedBy(member, { nested: false, partial, keep });
  return (await parse(content, member, judge, options)) as ShapeBody<Schema, Patch, Keep>;
}

/**
 * Reads the query that a store sent, with its numbers, booleans, dates and lists. A bad one is answered with a 4xx.
 * @example
 * const { page } = await readShapeQuery(event, z.object({ page: z.int().min(1).default(1) }));
 */
export async function readShapeQuery<Schema extends AnySchema>(
  event: RouteEvent,
  schema: Schema,
  options: ShapeQueryOptions = {},
): Promise<output<Schema>> {
  checkArguments("readShapeQuery", event, schema, options);
  const whole = schema as unknown as ZodType;
  const judge = acceptedBy(whole, { nested: false, partial: false, keep: [], isQuery: true });
  return (await parse(queryContent(event, whole, options), whole, judge, options)) as output<Schema>;
}
