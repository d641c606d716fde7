import yaml from "js-yaml";
import { ImportError, messageOf } from "../../errors";
import { LIMITS } from "./limits";

/** Without timestamps, so that `2024-01-31` stays text, and with `<<`. */
const YAML_SCHEMA = yaml.CORE_SCHEMA.extend({
  implicit: [(yaml as unknown as { types: { merge: yaml.Type } }).types.merge],
});

/** By the byte-order mark, else by where the zero of the first character is. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

function decode(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split("\uFFFD")[0]!.split("\n").length;
    throw new ImportError(`${name}:${line}`, `this is not ${encoding.toUpperCase()} text.`, "Save the file as UTF-8.");
  }
}

function parseText(text: string, name: string): unknown {
  if (/^\s*<(?:!doctype|html)/i.test(text)) {
    throw new ImportError(name, "this is an HTML page.", "Pass the JSON or YAML document that the page shows.");
  }
  try {
    return JSON.parse(text);
  } catch {
    // YAML includes JSON, and its errors have a line.
  }
  try {
    // `json` lets the later of two equal keys win, as real documents need.
    const options = {
      schema: YAML_SCHEMA,
      json: true,
      maxDepth: LIMITS.depth * 2,
      maxTotalMergeKeys: LIMITS.repeatedValues,
    };
    return yaml.load(text, options);
  } catch (error) {
    const { mark, reason = messageOf(error) } = error as Partial<yaml.YAMLException>;
    const place = mark ? `${name}:${mark.line + 1}:${mark.column + 1}` : name;
    const isTooDeep = reason.includes("maxDepth");
    if (isTooDeep) throw tooDeep(place);
    throw new ImportError(place, `this is neither JSON nor YAML: ${reason}.`, "Mend the document there.");
  }
}

function tooDeep(place: string): ImportError {
  const cause = `this is nested deeper than the limit of ${LIMITS.depth} levels.`;
  return new ImportError(place, cause, "Move the inner part to the components, and name it with $ref.");
}

/** A small file can stand for a huge or endless one through YAML aliases, so each is measured once. */
function checkSize(root: unknown, name: string): void {
  const measured = new Map<object, { size: number; height: number }>();
  const path: string[] = [];
  const place = (): string => `${name}#/${path.slice(0, 12).join("/")}${path.length > 12 ? "/…" : ""}`;
  let repeated = 0;

  function measure(value: object): { size: number; height: number } {
    const known = measured.get(value);
    if (path.length + (known?.height ?? 0) > LIMITS.depth) throw tooDeep(place());
    repeated += known?.size ?? 0;
    if (repeated > LIMITS.repeatedValues) {
      const cause = `aliases repeat more than the limit of ${LIMITS.repeatedValues.toLocaleString("en")} values.`;
      throw new ImportError(place(), cause, "Use $ref in place of aliases.");
    }
    if (known) return known;

    const total = { size: 1, height: 0 };
    for (const [key, item] of Object.entries(value)) {
      total.size += typeof item === "string" ? 1 + Math.floor(item.length / 100) : 1;
      if (!item || typeof item !== "object") continue;
      path.push(key);
      const { size, height } = measure(item);
      path.pop();
      total.size += size;
      total.height = Math.max(total.height, height + 1);
    }
    measured.set(value, total);
    return total;
  }
  if (root && typeof root === "object") measure(root);
}

/** JSON or YAML, as people save it. `name` is for errors. */
export function parseFile(bytes: Uint8Array, name: string): unknown {
  const value = parseText(decode(bytes, name), name);
  checkSize(value, name);
  return value;
}
