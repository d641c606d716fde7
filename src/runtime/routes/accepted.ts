import type { core, ZodObject, ZodType } from "zod";
import { check, nonoptional, optional, overwrite, unknown } from "zod/mini";
import { type Fields, filterFields, mapFields } from "../data/fields";
import { mapChildren } from "../shape/derive";
import { defOf, identifierOf, metaOf, perSchema, targetOf } from "../shape/schema";

// A copy of the app's schema that accepts what a store sends, and lets nothing through that the server owns.

export interface Rules {
  /** Inside the body's own fields. There an identifier says which item of a list is meant. */
  nested: boolean;
  /** Fill in no default. At the top, every field may be missing too. */
  partial: boolean;
  /** The read-only fields to let through, by their paths from here. */
  keep: readonly string[];
  /** A query writes nothing, so it may name a read-only field, and an identifier is a field like any other. */
  isQuery?: boolean;
}

type Check = core.$ZodCheck<Fields>;

/** `optional` alone would still fill in a default. */
function ifGiven(field: ZodType): ZodType {
  return optional(field._zod.optin === "defaulted" ? nonoptional(field) : field) as unknown as ZodType;
}

/** A refinement that has no say once it reads a field whose value only the stored row knows. */
function unlessItReads(isUnknown: (row: Fields, key: string) => boolean, refinement: Check): Check {
  if (refinement._zod.def.check !== "custom") return refinement;
  const guarded = check<Fields>((payload) => {
    let hasSay = true;
    const value = new Proxy(payload.value, {
      get(row, key) {
        if (typeof key === "string" && isUnknown(row, key)) hasSay = false;
        return Reflect.get(row, key) as unknown;
      },
    });
    const trial: core.ParsePayload<Fields> = { value, issues: [] };
    const report = (): void => {
      if (hasSay) payload.issues.push(...trial.issues);
    };
    const excuse = (error: unknown): void => {
      if (hasSay) throw error;
    };
    try {
      const outcome = refinement._zod.check(trial);
      return outcome instanceof Promise ? outcome.then(report, excuse) : report();
    } catch (error) {
      return excuse(error);
    }
  });
  guarded._zod.def.when = refinement._zod.def.when;
  return guarded;
}

function acceptedObject(schema: ZodObject, rules: Rules): ZodType {
  const { nested, partial, keep, isQuery } = rules;
  const declared: Record<string, ZodType> = schema.shape;
  const isIdentifier = (key: string): boolean => key === identifierOf(schema) || !!metaOf(declared[key]).identifier;
  const isOwned = (key: string): boolean => !isQuery && !!metaOf(declared[key]).readonly && !keep.includes(key);
  const dropped = Object.keys(declared).filter((key) => isOwned(key) && !(nested && isIdentifier(key)));

  function accept(field: ZodType, key: string): ZodType {
    if (dropped.includes(key)) return ifGiven(unknown() as never);
    const below = keep.filter((path) => path.startsWith(`${key}.`)).map((path) => path.slice(key.length + 1));
    const accepted = acceptedBy(field, { ...rules, nested: true, keep: below });
    if (partial && (!nested || field._zod.optin)) return ifGiven(accepted);
    // A new row has no identifier yet.
    const isAssigned = !isQuery && isIdentifier(key) && (nested ? isOwned(key) : !keep.includes(key));
    return isAssigned && !field._zod.optin ? ifGiven(accepted) : accepted;
  }
  // Getters, because a recursive shape holds itself.
  const getters = mapFields(declared, (field, key) => ({ enumerable: true, get: () => accept(field, key) }));

  // A nested object is sent whole, so a field that it lacks is known to be empty, unless it has a default.
  const mayBeLeftOut = (key: string): boolean => partial && (!nested || declared[key]!._zod.optin === "defaulted");
  const isUnknown = (row: Fields, key: string): boolean =>
    Object.hasOwn(declared, key) && row[key] === undefined && (isOwned(key) || mayBeLeftOut(key));
  const refinements = ((schema.def.checks ?? []) as Check[]).map((own) => unlessItReads(isUnknown, own));
  const drop = overwrite((row: Fields) => filterFields(row, (_, key) => !dropped.includes(key)));

  const { catchall } = defOf(schema);
  const isLoose = catchall && catchall.type !== "never";
  return mapChildren(schema, (child) => child, {
    shape: Object.defineProperties({}, getters),
    catchall: isLoose ? acceptedBy(catchall, { ...rules, nested: true, keep: [] }) : undefined,
    checks: dropped.length ? [drop, ...refinements] : refinements,
  });
}

function derive(schema: ZodType, rules: Rules): ZodType {
  const def = defOf(schema);
  if (def.shape) return acceptedObject(schema as ZodObject, rules);
  if (def.in) {
    // A transform counts on the defaults of what it is given.
    const target = targetOf(schema);
    const side = target ? { out: acceptedBy(target, rules) } : { in: acceptedBy(def.in, { ...rules, partial: false }) };
    return mapChildren(schema, (child) => child, side);
  }
  // No member of a union can be told without its tag.
  const keep = def.discriminator ? [...rules.keep, def.discriminator] : rules.keep;
  const nested = rules.nested || !!(def.element ?? def.items ?? def.valueType);
  return mapChildren(schema, (child) => acceptedBy(child, { ...rules, nested, keep }));
}

const derived = /* @__PURE__ */ perSchema(() => new Map<string, ZodType>());

export function acceptedBy(schema: ZodType, rules: Rules): ZodType {
  const known = derived(schema);
  const key = JSON.stringify([rules.nested, rules.partial, rules.isQuery, [...new Set(rules.keep)]]);
  if (!known.has(key)) known.set(key, derive(schema, rules));
  return known.get(key)!;
}
