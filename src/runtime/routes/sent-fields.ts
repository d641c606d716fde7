import { checkDepth, checkKey, checkName, checkParts } from "./limits";
import { Refusal } from "./refusal";

/** One value of a query or of a multipart body. */
export interface SentValue {
  value: string | Blob;
  /** In a query: the value split at its unescaped commas, which is how `queryFormat: "comma"` sends a list. */
  items?: string[];
}

/** All that was sent under one name. Only a schema can tell whether one value is a list of one. */
export interface SentField {
  values: SentValue[];
  children: Map<string, SentField>;
}

export type SentPair = [name: string, value: SentValue];

export function fieldWith(...values: SentValue[]): SentField {
  return { values, children: new Map() };
}

function unescape(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll("+", " "));
  } catch {
    throw new Refusal(400, "The query has a percent sign that starts no valid escape.");
  }
}

export function pairsOfQuery(search: string): SentPair[] {
  const pairs = search.split("&").filter(Boolean);
  checkParts(pairs.length);
  return pairs.map((pair) => {
    const [name = "", ...rest] = pair.split("=");
    const items = rest.join("=").split(",").map(unescape);
    return [unescape(name), { value: items.join(), items }];
  });
}

/** `[key]`, or a key that stands bare or after a dot. */
const STEP = /\[([^[\]]*)\]|([^.[\]]+)/g;

/** `lines[0][title]`, `lines[0].title` and `lines[0]title` name one path. `tags[]` is `tags`. */
function pathOf(name: string, known: readonly string[]): string[] {
  // A field may itself be named `page[size]` or `author.name`.
  const owners = known.filter((key) => name.startsWith(key) && /^(?:$|[.[])/.test(name.slice(key.length)));
  const first = owners.sort((a, b) => b.length - a.length)[0] ?? name.split("[")[0]!;
  const steps = [...name.slice(first.length).matchAll(STEP)].map(([, inBrackets, bare]) => inBrackets ?? bare!);
  return [first, ...steps.filter(Boolean)];
}

/** Sorts names and values into a tree. `known` has the names of the schema's own fields. */
export function treeOf(pairs: readonly SentPair[], known: readonly string[], maxDepth: number): SentField {
  const root = fieldWith();
  for (const [name, value] of pairs) {
    checkName(name);
    const path = pathOf(name, known);
    checkDepth(path.length, maxDepth);
    let field = root;
    for (const key of path) {
      checkKey(key);
      if (!field.children.has(key)) field.children.set(key, fieldWith());
      field = field.children.get(key)!;
    }
    field.values.push(value);
  }
  return root;
}
