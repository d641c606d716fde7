import type { ZodType } from "zod";
import { isList, isPlain, toList } from "../data/fields";
import { isEmpty as isEmptyInput } from "../form/read-inputs";
import { decode, type Escapes, parserFor } from "../shape/decode";
import { encode } from "../shape/encode";
import { childOf, defOf, unwrap } from "../shape/schema";

// A filter's value always passes through the texts that a URL would hold, so a reload gives the very same table.

/** One filter's value: as the app sees it, and as the API gets it. */
export interface FilterValue {
  value: unknown;
  sent: unknown;
}

/** The kinds of field that a text is first tried as it is for. */
const TEXTUAL = ["string", "enum", "literal", "union", "date", "bigint", "template_literal"];

export function isEmpty(value: unknown): boolean {
  return isList(value) ? !value.length : isEmptyInput(value);
}

/** What a field cannot encode, such as the text of an input in a date field, stays as it is. */
function encoded(field: ZodType, value: unknown, otherwise = value): unknown {
  try {
    return encode(value, field, "");
  } catch {
    return otherwise;
  }
}

function parse(field: ZodType, given: unknown): FilterValue | undefined {
  const escapes: Escapes = {};
  try {
    const decoded = decode(field, given, escapes);
    const { success, data } = parserFor(field, escapes).safeParse(decoded);
    return success ? { value: data, sent: encoded(field, data, given) } : undefined;
  } catch {
    // A transform that throws for a text that someone has put into the URL.
    return undefined;
  }
}

/** The number, boolean or object that a text spells, else the text. */
function fromText(text: string): unknown {
  // An id of 20 digits must not become its neighbour.
  if (/^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text))) return text;
  if (/^-?[\d.]+(e[+-]?\d+)?$/i.test(text)) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** What a text may stand for in a field, the likeliest first. */
function readingsOf(field: ZodType, text: string): unknown[] {
  return TEXTUAL.includes(unwrap(field).type) ? [text, fromText(text)] : [fromText(text), text];
}

function firstThatFits(field: ZodType, readings: readonly unknown[]): FilterValue | undefined {
  return readings.map((reading) => parse(field, reading)).find(Boolean);
}

/** The value of a filter that nobody has set. */
export function defaultOf(field: ZodType): FilterValue {
  const empties = { string: [""], array: [[]] }[unwrap(field).type as string] ?? [];
  return firstThatFits(field, [undefined, null]) ?? { value: empties[0], sent: undefined };
}

/** Reads the texts that a URL has under one name. One empty text is an emptied filter. Nothing if they do not fit. */
export function readTexts(field: ZodType, texts: readonly string[]): FilterValue | undefined {
  const base = defOf(unwrap(field));
  const isMany = base.type === "array" || base.type === "set";
  const [text = ""] = texts;
  if (text === "" && texts.length < 2) {
    const empty = isMany ? [] : "";
    // A coercion would make 0 or `false` of an empty text.
    return [empty, null].map((reading) => parse(field, reading)).find((found) => found && isEmpty(found.sent));
  }
  if (!isMany) return firstThatFits(field, readingsOf(field, text));
  const item = childOf(base, 0)!;
  return parse(
    field,
    texts.map((each) => readingsOf(item, each).find((reading) => parse(item, reading))),
  );
}

export function textsOf(sent: unknown): string[] {
  if (isEmpty(sent)) return [""];
  return toList(sent).map((item) => (isPlain(item) || isList(item) ? JSON.stringify(item) : String(item)));
}

/** Reads what an input has put into a filter: a value of its type, a text that spells one, or nothing. */
export function readInput(field: ZodType, given: unknown): FilterValue | undefined {
  return readTexts(field, textsOf(isEmpty(given) ? undefined : encoded(field, given)));
}
