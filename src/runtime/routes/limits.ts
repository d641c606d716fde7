import { at } from "../diagnostics/errors";
import { Refusal } from "./refusal";

export const MAX_JSON_BYTES = 1024 * 1024;
export const MAX_MULTIPART_BYTES = 10 * 1024 * 1024;
export const MAX_DEPTH = 32;

/** Each value can cost Zod an issue, and each part of a multipart body costs far more than its bytes. */
const MAX_VALUES = 100_000;
const MAX_PARTS = 10_000;
const MAX_NAME_LENGTH = 1000;

/** A limit of `NaN`, as from a missing variable, would let everything through. */
export function checkLimits(where: string, limits: Record<string, number | undefined>): void {
  for (const [name, limit] of Object.entries(limits)) {
    if (limit === undefined || (typeof limit === "number" && limit > 0)) continue;
    throw new TypeError(at(where, `${name} is ${String(limit)}.`, "Give a number above 0."));
  }
}

function describeSize(bytes: number): string {
  if (bytes % 1024 ** 2 === 0) return `${bytes / 1024 ** 2} MB`;
  return bytes % 1024 === 0 ? `${bytes / 1024} kB` : `${bytes} bytes`;
}

export function checkSize(bytes: number, maxBytes: number): void {
  if (bytes > maxBytes) throw new Refusal(413, `This is too large to send. The limit is ${describeSize(maxBytes)}.`);
}

export function checkParts(count: number): void {
  if (count > MAX_PARTS) throw new Refusal(413, `This has too many fields to send. The limit is ${MAX_PARTS}.`);
}

export function checkDepth(depth: number, maxDepth: number): void {
  if (depth > maxDepth) throw new Refusal(400, `The request is nested more than ${maxDepth} levels deep.`);
}

export function checkName(name: string): void {
  if (name.length > MAX_NAME_LENGTH) {
    throw new Refusal(400, `A field's name is over ${MAX_NAME_LENGTH} characters long.`);
  }
}

export function checkKey(key: string): void {
  if (key === "__proto__") throw new Refusal(400, 'The request has a key named "__proto__".');
}

/** Refuses a value that is nested too deeply, holds too many others, or has a forbidden key. */
export function checkStructure(root: unknown, maxDepth: number, maxBytes = 0): void {
  // A route that allows more bytes expects more values.
  const maxValues = Math.max(MAX_VALUES, Math.floor(maxBytes / 12));
  let count = 0;

  function visit(value: unknown, depth: number): void {
    count++;
    if (count > maxValues) throw new Refusal(413, `This has too many values to send. The limit is ${maxValues}.`);
    if (!value || typeof value !== "object" || value instanceof Blob) return;
    checkDepth(depth, maxDepth);
    if (Object.hasOwn(value, "__proto__")) checkKey("__proto__");
    for (const item of Object.values(value)) visit(item, depth + 1);
  }
  visit(root, 1);
}
