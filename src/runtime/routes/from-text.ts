import type { ZodType } from "zod";
import { type Fields, own } from "../data/fields";
import { decode } from "../shape/decode";
import { defOf, metaOf, unwrap, wireNameOf } from "../shape/schema";
import { fieldWith, type SentField, type SentValue } from "./sent-fields";
import { basesIn, wireChildOf, wireLayersOf } from "./wire-schemas";

// A query and a multipart body have only texts and files. This makes of them the JSON that they stand for. What cannot
// be read stays as it came, for the schema to refuse.

const LISTS = ["array", "set", "tuple"];
const OBJECTS = ["object", "record", "map"];
const TEXTS = ["string", "template_literal", "any", "unknown"];

const DECIMAL = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const INDEX = /^\d{1,9}$/;

/** Laravel's format sends 1 and 0, and a checkbox "on". */
const BOOLEANS = { true: true, false: false, 1: true, 0: false, on: true };

function isOneOf(types: readonly string[]): (schema: ZodType) => boolean {
  return ({ type }) => types.includes(type);
}

function takes(schema: ZodType, value: unknown): boolean {
  try {
    return schema.safeParse(decode(schema, value, {})).success;
  } catch {
    // An async check, which has its say later.
    return true;
  }
}

function readNumber(text: string): number | string {
  // An id of 20 digits must not become its neighbour.
  const isRounded = /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
  return DECIMAL.test(text) && !isRounded ? Number(text) : text;
}

function readAs(base: ZodType, text: string): unknown {
  if (base.type === "number") return readNumber(text);
  if (base.type === "boolean") return own(BOOLEANS, text) ?? text;
  return [...(base._zod.values ?? [])].find((choice) => String(choice) === text) ?? text;
}

/** `null` is sent as an empty text. */
function readEmpty(layers: readonly ZodType[]): unknown {
  const bases = basesIn(layers);
  const texts = bases.filter((base) => TEXTS.includes(base.type) || base._zod.values?.has(""));
  if (!bases.length || texts.some((text) => takes(text, ""))) return "";
  if (layers.some(isOneOf(["nullable", "null"]))) return null;
  return texts.length ? "" : undefined;
}

function readText(text: string, layers: readonly ZodType[]): unknown {
  if (!text) return readEmpty(layers);
  const bases = basesIn(layers);
  const base = bases.length === 1 ? bases[0] : bases.find((option) => takes(option, readAs(option, text)));
  return base ? readAs(base, text) : text;
}

/** `multipartAs("json")` sends an object, or a list of them, as JSON. */
function readJson(text: string, bases: readonly ZodType[]): unknown {
  const holdsTexts = (list: ZodType): boolean => layersAt([list], 0).some(isOneOf(["string"]));
  const isObject = text.startsWith("{") && bases.some(isOneOf(OBJECTS));
  const isList = text.startsWith("[") && bases.filter(isOneOf(LISTS)).some((list) => !holdsTexts(list));
  try {
    return isObject || isList ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function layersAt(containers: readonly ZodType[], name: string | number): ZodType[] {
  const seen = new Set<ZodType>();
  const children = containers.flatMap((container) => wireChildOf(container, name) ?? []);
  return children.flatMap((child) => wireLayersOf(child, seen));
}

function readList({ values, children }: SentField, lists: readonly ZodType[]): unknown[] {
  const split = (sent: SentValue): SentValue[] => (lists.length && sent.items?.map((value) => ({ value }))) || [sent];
  const repeated = values.flatMap(split).map((value) => fieldWith(value));
  // An index only gives the order, so a large one costs nothing.
  const indexed = [...children].sort(([a], [b]) => Number(a) - Number(b)).map(([, item]) => item);
  return [...repeated, ...indexed].map((item, index) => readField(item, layersAt(lists, index)));
}

/** Of the members of a discriminated union, those that the sent tag allows. */
function withSentTag(sent: SentField, objects: ZodType[], layers: readonly ZodType[]): ZodType[] {
  const tags = layers.flatMap((layer) => defOf(layer).discriminator ?? []);
  const allows = (object: ZodType, tag: string): boolean => {
    const text = sent.children.get(wireNameOf(object, tag))?.values[0]?.value;
    const choices = own(defOf(object).shape, tag)?._zod.values;
    return text === undefined || !choices || [...choices].some((choice) => String(choice) === text);
  };
  const allowed = objects.filter((object) => tags.every((tag) => allows(object, tag)));
  return allowed.length ? allowed : objects;
}

/** An empty list or object has no name to be sent under. So where one is required, its absence stands for it. */
function unsentFields(object: ZodType, parents: readonly ZodType[] = []): Fields {
  const fields: Fields = {};
  for (const [key, field] of Object.entries(defOf(object).shape ?? {})) {
    const base = unwrap(field);
    if (field._zod.optin || metaOf(field).readonly || parents.includes(base)) continue;
    const name = wireNameOf(object, key);
    if (base.type === "array" || base.type === "set") fields[name] = [];
    if (OBJECTS.includes(base.type)) fields[name] = unsentFields(base, [...parents, object]);
  }
  return fields;
}

function readObject(sent: SentField, layers: readonly ZodType[], isWhole: boolean): Fields {
  const objects = withSentTag(sent, basesIn(layers).filter(isOneOf(OBJECTS)), layers);
  const fields: Fields = {};
  for (const object of isWhole ? objects : []) Object.assign(fields, unsentFields(object));
  for (const [name, child] of sent.children) {
    const value = readField(child, layersAt(objects, name));
    if (value !== undefined) fields[name] = value;
  }
  return fields;
}

function readField(sent: SentField, layers: readonly ZodType[]): unknown {
  const bases = basesIn(layers);
  const lists = bases.filter(isOneOf(LISTS));
  if (sent.children.size) {
    const hasIndexes = [...sent.children.keys()].every((key) => INDEX.test(key));
    const isList = hasIndexes && (lists.length > 0 || !bases.some(isOneOf(OBJECTS)));
    return isList ? readList(sent, lists) : readObject(sent, layers, true);
  }
  if (sent.values.length > 1) return readList(sent, lists);

  const { value } = sent.values[0]!;
  const isAlwaysList = lists.length > 0 && bases.every(isOneOf([...LISTS, "null"]));
  if (typeof value !== "string") return isAlwaysList ? [value] : value;
  const json = readJson(value, bases);
  if (json !== undefined) return json;
  if (!isAlwaysList) return readText(value, layers);
  if (value) return readList(sent, lists);
  return readEmpty(layers) === null ? null : readList(sent, lists).filter((item) => item !== undefined);
}

/** The JSON that the fields of a query or of a multipart body stand for. In a patch, what is missing stays missing. */
export function fromText(sent: SentField, schema: ZodType, isPatch?: boolean): Fields {
  return readObject(sent, wireLayersOf(schema), !isPatch);
}
