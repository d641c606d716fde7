import { genObjectKey, genString } from "knitwork";

// The only places where a document's text becomes source: a string, a key, a comment or a pattern.

const LINE_WIDTH = 90;

/** What an editor does not show as it is: controls, line separators, and marks that turn the direction of text. */
const INVISIBLE = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFEFF]/gu;

export function string(text: string): string {
  return genString(text).replace(INVISIBLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function key(name: string): string {
  // Bare or in quotes, it would set the object's prototype.
  if (name === "__proto__") return '["__proto__"]';
  return /^[a-z_$][\w$]*$/i.test(name) ? genObjectKey(name).replaceAll('"', "") : string(name);
}

export function access(name: string, isOptional: boolean): string {
  const isPlain = key(name) === name;
  if (isOptional) return isPlain ? `?.${name}` : `?.[${string(name)}]`;
  return isPlain ? `.${name}` : `[${string(name)}]`;
}

export function literal(value: unknown): string {
  if (Array.isArray(value)) return list(value.map(literal));
  if (typeof value === "string") return string(value);
  return typeof value === "number" || typeof value === "boolean" ? String(value) : "null";
}

/** TypeScript checks a literal by stricter rules than JavaScript does, so an unusual pattern is a string. */
export function regExp({ source, flags }: RegExp): string {
  const asCall = `new RegExp(${[source, ...(flags ? [flags] : [])].map(string).join(", ")})`;
  if (flags.includes("u") || /[^\x20-\x7E]|\(\?[^:=!]/.test(source)) return asCall;
  try {
    return `/${new RegExp(source, "u").source}/${flags}`;
  } catch {
    return asCall;
  }
}

/** Text cannot end the comment, and cannot be a directive like `@ts-nocheck` or `# sourceMappingURL`. */
function commentLines(text: string): string[] {
  const safe = text
    .replaceAll("*/", "*\\/")
    .replace(/(?<![\p{L}\d])@|@(?=ts-|jsx|__)|#(?=__|\s*source)/gu, "\\$&")
    .replace(/^(?=\s*(?:eslint|prettier-|globals?\b|exported\b))/, "\\");
  return safe
    .trim()
    .split(/\r\n|[\r\n\u2028\u2029]/)
    .map((line) => line.replace(INVISIBLE, " ").trimEnd());
}

/** JSDoc, with the line break after it. `tags` are the printer's own. */
export function comment(text: string | undefined, tags: string[] = []): string {
  const lines = [...(text?.trim() ? commentLines(text) : []), ...tags];
  if (lines.length < 2) return lines.length ? `/** ${lines[0]} */\n` : "";
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}

/** One item to a line. */
export function block(items: string[], open = "{", close = "}", separator = ","): string {
  if (!items.length) return open + close;
  const lines = items.map((item) => `  ${item.replaceAll("\n", "\n  ")}${separator}`);
  return `${open}\n${lines.join("\n")}\n${close}`;
}

function fitsLine(text: string): boolean {
  return text.length <= LINE_WIDTH && !text.includes("\n");
}

export function object(entries: string[]): string {
  const line = entries.join(", ");
  return entries.length && fitsLine(line) ? `{ ${line} }` : block(entries);
}

export function list(items: string[]): string {
  const line = items.join(", ");
  return fitsLine(line) ? `[${line}]` : block(items, "[", "]");
}

/** Only its last argument may span lines in place. */
export function call(callee: string, ...args: string[]): string {
  const hugs = args.slice(0, -1).every((arg) => !arg.includes("\n"));
  return hugs ? `${callee}(${args.join(", ")})` : block(args, `${callee}(`, ")");
}
