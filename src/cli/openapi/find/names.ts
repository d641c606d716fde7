import type { Operation } from "../operation";
import { isParam, nounsOf, paramsOf } from "../path";
import { camelCase, Names, singular, squash, wordsOf } from "../words";
import { ROUTE_NAMES } from "./routes";

// prettier-ignore
const NOT_FOR_STORES = new Set([
  // JavaScript's.
  "arguments", "await", "break", "case", "catch", "class", "const", "continue", "debugger", "default", "delete", "do",
  "else", "enum", "eval", "export", "exports", "extends", "false", "finally", "for", "function", "if", "implements",
  "import", "in", "instanceof", "interface", "let", "new", "null", "package", "private", "protected", "public",
  "require", "return", "static", "super", "switch", "then", "this", "throw", "true", "try", "typeof", "undefined",
  "var", "void", "while", "with", "yield", "globalthis",
  // The output's own files and imports.
  "index", "z", "createresource", "createstore", "definestorepart", "asmultipart",
  // Windows allows no such file.
  "con", "prn", "aux", "nul",
]);

/** They mean something on any object. */
const NOT_FOR_MEMBERS = ["then", "constructor", "toString", "toLocaleString", "toJSON", "valueOf", "hasOwnProperty"];

/** A name that can be a store, and its file. No shape and no store's options can have it. */
export function storeName(...texts: string[]): string {
  const name = camelCase(...texts).replace(/^\d/, "_$&");
  const isTaken = NOT_FOR_STORES.has(name.toLowerCase()) || /^(?:com|lpt)\d$/.test(name);
  return isTaken || /.(?:Shape|Options|Part)$/.test(name) ? `${name}Store` : name;
}

/** They say which rows a list has, and not what those are. */
const QUALIFIERS = /^(?:all|me|mine|my|own|current|latest|recent|list|search|index|query|(?:find|get|by)\p{Lu}.*)$/u;

export const isQualifier = (step: string): boolean => QUALIFIERS.test(camelCase(step)) || /^(?:user|admin)$/.test(step);

const isVersion = (step: string): boolean => /^(?:api|rest|v\d\w*)$/i.test(step);

export function topicsOf(steps: string[]): string[] {
  return nounsOf(steps).filter((step) => !isVersion(step));
}

/** `projects` is one project in `/projects/{id}/labels`. */
function asPrefix(steps: string[], index: number): string {
  const isParent = isParam(steps[index + 1]) && !!nounsOf(steps.slice(index + 1)).length;
  return isParent ? singular(steps[index]!) : steps[index]!;
}

/** A collection's names, from the shortest: `labels`, `projectLabels`, `teamProjectLabels`. */
function candidatesFor(steps: string[]): string[] {
  const words = steps.flatMap((step, index) => nounsOf([step]).map(() => ({ step, word: asPrefix(steps, index) })));
  const topics = words.filter(({ step }, index) => !isVersion(step) || index === words.length - 1);
  const endings = (all: string[]): string[] => {
    const names = all.map((_, index) => storeName(...all.slice(-index - 1)));
    return names.length > 1 && QUALIFIERS.test(camelCase(all.at(-1)!)) ? names.slice(1) : names;
  };
  const names = [
    ...endings(topics.map(({ word }) => word)),
    ...endings(topics.map(({ step }) => step)),
    ...endings(words.map(({ word }) => word)),
  ];
  return names.length ? [...new Set(names)] : ["items"];
}

/**
 * Names that clash take their parents as a prefix, until they differ. A collection without a parent keeps its name.
 * The order of the document's paths does not count.
 */
export function nameCollections(paths: string[][], names: Names): string[] {
  const all = paths.map((steps, index) => ({ index, steps, candidates: candidatesFor(steps) }));
  const wanted = new Map<string, number>();
  for (const name of all.flatMap(({ candidates }) => candidates)) wanted.set(name, (wanted.get(name) ?? 0) + 1);

  const keyOf = ({ steps }: (typeof all)[number]): string => `${String(steps.length).padStart(4)} ${steps.join("/")}`;
  const result: string[] = [];
  for (const { index, steps, candidates } of all.toSorted((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1))) {
    const words = steps.flatMap((step, at) => topicsOf([step]).map(() => asPrefix(steps, at)));
    const own = candidates.filter((name) => wanted.get(name) === 1 || name === storeName(...words));
    result[index] = names.take(...(own.length ? own : candidates));
  }
  return result;
}

export function memberNames(isResource: boolean): Names {
  return new Names([...NOT_FOR_MEMBERS, ...(isResource ? [...ROUTE_NAMES, "rows"] : [])]);
}

const VERBS = { GET: "get", HEAD: "check", POST: "create", PUT: "set", PATCH: "update", DELETE: "delete" };

/** An `operationId`, less what generators put around it: `users-read_user`, or `read_user_users__id__get`. */
function ownName({ id = "", tag = "", path, method }: Operation): string {
  const suffix = `${path.replace(/\W/g, "_")}_${method.toLowerCase()}`;
  const words = wordsOf(id.endsWith(suffix) ? id.slice(0, -suffix.length) : id);
  const prefix = wordsOf(tag).length;
  const startsWithTag = words.length > prefix && words.slice(0, prefix).join("") === squash(tag);
  const rest = startsWithTag ? words.slice(prefix) : words;
  return camelCase(...(rest.length > 1 && rest[0] === "controller" ? rest.slice(1) : rest));
}

/** For an action of a resource. `rest` is its path after the resource's, and `isAlone` says that it has no sibling. */
export function nameInResource(operation: Operation, rest: string[], isAlone: boolean, names: Names): string {
  const { method } = operation;
  const isOfOne = (index: number): boolean =>
    isParam(rest[index + 1]) || (method === "POST" && index === rest.length - 1);
  const nouns = rest.flatMap((step, index) => nounsOf([step]).map(() => (isOfOne(index) ? singular(step) : step)));
  const hasVerb = wordsOf(nouns[0] ?? "")[0] === VERBS[method];
  const withVerb = camelCase(hasVerb ? "" : VERBS[method], ...nouns);
  if (!nouns.length) return names.take(ownName(operation), camelCase(withVerb, rest.length ? "one" : "other"));

  // `POST /tickets/{id}/close` is `close`, and `POST /tickets/{id}/notes` is `createNote`.
  const last = rest.at(-1)!;
  const isCommand = isAlone && (method === "POST" || (["PUT", "PATCH"].includes(method) && rest.length === 1));
  const command = isCommand && !isParam(last) && squash(singular(last)) === squash(last) ? camelCase(...nouns) : "";
  const byParam = rest.some(isParam) ? camelCase(withVerb, "by", paramsOf(operation.path).at(-1)!) : "";
  return names.take(command, withVerb, byParam || ownName(operation));
}

export function nameInStore(operation: Operation, names: Names): string {
  const byPath = camelCase(VERBS[operation.method], ...topicsOf(operation.steps));
  const param = paramsOf(operation.path).at(-1);
  return names.take(ownName(operation), byPath, param ? camelCase(byPath, "by", param) : "");
}
