import type { Reading } from "../find/plan";
import { access, key } from "./code";

// The functions that read a reply's body.

type Leaf = [keys: string[], type: string];

/** A total may be a Content-Range, and this one says that the rows were not counted. */
const NOT_COUNTED = '"*/*"';
const FALLBACKS = { list: " ?? []", total: ` ?? ${NOT_COUNTED}` };

/** The type of an object that may have these leaves. */
function typeWith(...leaves: Leaf[]): string {
  const own = leaves.find(([keys]) => !keys.length);
  if (own) return own[1];
  const names = new Set(leaves.map(([keys]) => keys[0]!));
  const fields = [...names].map((name) => {
    const below = leaves.filter(([keys]) => keys[0] === name).map(([keys, type]): Leaf => [keys.slice(1), type]);
    return `${key(name)}?: ${typeWith(...below)}`;
  });
  return `{ ${fields.join("; ")} }`;
}

function read(keys: string[], from = "body"): string {
  return from + keys.map((name, index) => access(name, index > 0)).join("");
}

function printFunction(leaves: Leaf[], result: string): string {
  const head = `(body: ${typeWith(...leaves)}) =>`;
  return head.length + result.length > 100 ? `${head}\n  ${result}` : `${head} ${result}`;
}

function printCursor({ at, field, hasMore }: Extract<Reading, { kind: "cursor" }>): string {
  const leaf: Leaf = [at, field ? `${typeWith([[field], "unknown"])}[]` : "unknown"];
  const cursor = field ? `${read(at)}?.at(-1)${access(field, true)}` : read(at);
  if (!hasMore) return printFunction([leaf], cursor);
  return printFunction([leaf, [hasMore, "boolean"]], `(${read(hasMore)} === false ? null : ${cursor})`);
}

function printKeyed({ kind, at, field, from, isInLink }: Extract<Reading, { kind: "row" | "rows" }>): string {
  const type = typeWith([from, isInLink ? "string" : "unknown"]);
  const end = isInLink ? '?.split("/").at(-1)' : "";
  if (kind === "rows") {
    const keyed = `(row) => ({ ...row, ${key(field)}: ${read(from, "row")}${end} })`;
    return printFunction([[at, `${type}[]`]], `${read(at)}?.map(${keyed}) ?? []`);
  }
  // A reply without the key, like a receipt, stays as it is.
  const id = read([...at, ...from]);
  return printFunction([[at, type]], `(${id} == null ? ${read(at)} : { ...${read(at)}, ${key(field)}: ${id}${end} })`);
}

export function printReading(reading: Reading): string {
  const { at } = reading;
  switch (reading.kind) {
    case "value": {
      const { optional } = reading;
      const type = optional === "list" ? "unknown[]" : "unknown";
      return printFunction([[at, type]], read(at) + (optional ? FALLBACKS[optional] : ""));
    }
    case "count": {
      const leaves: Leaf[] = [
        [at, "unknown"],
        [reading.rows, "unknown[]"],
      ];
      const isOfPage = `${read(at)} === ${read(reading.rows)}?.length`;
      return printFunction(leaves, `(${isOfPage} ? ${NOT_COUNTED} : (${read(at)}${FALLBACKS.total}))`);
    }
    case "cursor":
      return printCursor(reading);
    default:
      return printKeyed(reading);
  }
}
