const WORD = /\p{Lu}{2,}s(?!\p{Ll})|\p{Lu}+\d*(?!\p{Ll})|\p{Lu}?[\p{Ll}\d]+|[\p{Lo}\d]+/gu;
const MAX_NAME_LENGTH = 60;

/** The words of a name in any spelling, in lower case: `HTTPServer_list` has http, server and list. */
export function wordsOf(text: string): string[] {
  const plain = text
    .slice(0, 400)
    .normalize("NFKD")
    .replace(/[\u0300-\u036F]/g, "")
    .normalize("NFC")
    .replace(/[^\p{ID_Continue}]|[\u{10000}-\u{10FFFF}]/gu, " ");
  return (plain.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** For comparing names across spellings: `page_size`, `PageSize` and `page[size]` are all `pagesize`. */
export function squash(text: string): string {
  return /^[\w-]{0,400}$/.test(text) ? text.replace(/[_-]/g, "").toLowerCase() : wordsOf(text).join("");
}

export function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** Letters and digits alone, whatever the texts hold. It may be empty, or start with a digit. */
export function camelCase(...texts: string[]): string {
  const words = texts.flatMap(wordsOf);
  return words
    .map((word, index) => (index ? capitalize(word) : word))
    .join("")
    .slice(0, MAX_NAME_LENGTH);
}

const IRREGULAR = new Map([
  ["people", "person"],
  ["children", "child"],
  ["movies", "movie"],
  ["cookies", "cookie"],
  ["caches", "cache"],
  ["series", "series"],
  ["news", "news"],
]);

/** Good enough for names. Nothing that is sent depends on it. */
export function singular(text: string): string {
  const words = wordsOf(text);
  const last = words.pop() ?? "";
  const regular = last
    .replace(/ies$/, "y")
    .replace(/(ss|sh|ch|x|tus|ias)es$/, "$1")
    .replace(/(?<!s|u|si|ia)s$/, "");
  return camelCase(...words, IRREGULAR.get(last) ?? regular);
}

/** Hands out each name once. Names that differ in case alone are the same, as they are to many file systems. */
export class Names {
  private readonly taken: Set<string>;

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set([...reserved].map((name) => name.toLowerCase()));
  }

  has(name: string): boolean {
    return this.taken.has(name.toLowerCase());
  }

  /** The first of these that is free, else the last with a number. */
  take(...candidates: string[]): string {
    const valid = candidates.filter(Boolean).map((name) => name.replace(/^\d/, "_$&"));
    const last = valid.at(-1) ?? "unnamed";
    let name = valid.find((candidate) => !this.has(candidate)) ?? last;
    for (let count = 2; this.has(name); count++) name = `${last}${count}`;
    this.taken.add(name.toLowerCase());
    return name;
  }
}
