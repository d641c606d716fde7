import type { Note } from "../notes";
import type { Method, Operation } from "../operation";
import { isParam, keyOf, nounsOf } from "../path";
import { fieldsOf, isSame, resolve, type Schema, typeOf, UNKNOWN } from "../schema";
import { singular, squash } from "../words";
import { findItem, findList, isSameNoun, LIST_KEYS, type ListReply, spotsOf } from "./envelopes";
import { findIdentifier, findOwnIdentifier, type Identifier } from "./identifier";

// The lists of a document, each with the path of its rows.

/** The operations of one path, however it is spelt. */
export interface Path {
  steps: string[];
  operations: Operation[];
}

/** A list of rows, which is a collection if they can be told apart. */
export interface Candidate {
  noun: string;
  /** Its own path. That of its list may go on, as `/pets/search` does. */
  steps: string[];
  list: Operation;
  reply: ListReply;
  /** The operations at its own path. */
  operations: Operation[];
  /** Where one row is. */
  rowPath?: Path;
  guesses: string[];
}

export type Paths = Map<string, Path>;

const LISTING_WORDS = /^(?:list|all|search|index|query)$/;

export function byMethod(operations: Operation[] | undefined, method: Method): Operation | undefined {
  return operations?.find((operation) => operation.method === method);
}

export function groupByPath(operations: Operation[]): Paths {
  const paths: Paths = new Map();
  for (const operation of operations) {
    const key = keyOf(operation.steps);
    if (!paths.has(key)) paths.set(key, { steps: operation.steps, operations: [] });
    paths.get(key)!.operations.push(operation);
  }
  return paths;
}

/** Whether a path answers with the rows of the list above it, in the same envelope or as a bare list. */
function givesList(path: Path, above: Path | undefined): boolean {
  const [get, list] = [byMethod(path.operations, "GET"), byMethod(above?.operations, "GET")];
  if (!get?.reply.schema) return false;
  if (resolve(get.reply.schema).kind === "array") return true;
  const [own, whole] = [findList(get), list && findList(list)];
  // A row of a tree has a list of its like.
  return (
    !!own &&
    !!whole &&
    keyOf(own.keys) === keyOf(whole.keys) &&
    isSame(own.row, whole.row) &&
    !isSame(get.reply.schema, whole.row)
  );
}

/** The path that is one parameter longer, unless that only narrows the list. */
export function rowPathUnder(steps: string[], paths: Paths): Path | undefined {
  const path = paths.get(keyOf([...steps, "{}"]));
  if (!path || !givesList(path, paths.get(keyOf(steps)))) return path;
  // Some APIs give one row as a list of one, and edit it there.
  const isEdited = path.operations.some(({ method }) => ["PUT", "PATCH", "DELETE"].includes(method));
  return isEdited && !paths.has(keyOf([...steps, "{}", "{}"])) ? path : undefined;
}

/** The row, as any operation on one gives it. */
function describedRow(rowPath: Path, operations: Operation[], noun: string): Schema | undefined {
  const methods = ["GET", "PATCH", "PUT"] as const;
  const all = [...methods.map((method) => byMethod(rowPath.operations, method)), byMethod(operations, "POST")];
  const rows = all.map((operation) => operation && findItem(operation, UNKNOWN, noun)?.row);
  // A write may answer with a receipt.
  return rows.find((row, index) => row && (index === 0 || fieldsOf(row).size > 3));
}

/** A list whose rows are not described has those that the other operations describe. */
function guessList(list: Operation, noun: string, row: Schema | undefined): ListReply | undefined {
  const { schema = UNKNOWN, accept, hasContent } = list.reply;
  if (!row || accept || hasContent === "never") return;
  function isOpenList(given: Schema): boolean {
    const resolved = resolve(given);
    return resolved.kind === "array" && ["unknown", "object"].includes(typeOf(resolved.items));
  }
  if (resolve(schema).kind === "unknown" || isOpenList(schema)) return { keys: [], row, isCertain: true };

  const isPlural = squash(singular(noun)) !== squash(noun);
  const spot = spotsOf(schema).find(({ keys, schema: given }) => {
    const key = keys.at(-1)!;
    if (isOpenList(given)) return isSameNoun(key, noun) || LIST_KEYS.test(squash(key));
    // Some documents forget to say that it is a list.
    return key === noun && isPlural && (isSame(given, row) || resolve(given).kind === "unknown");
  });
  return spot && { keys: spot.keys, row, isCertain: spot.isCertain };
}

/** `/pets/search` is the list of `/pets`, where that has none of its own. */
function ownStepsOf({ steps }: Operation, paths: Paths): string[] {
  const parent = steps.slice(0, -1);
  const standsIn =
    LISTING_WORDS.test(squash(steps.at(-1) ?? "")) &&
    !!nounsOf(parent.slice(-1)).length &&
    !byMethod(paths.get(keyOf(parent))?.operations, "GET") &&
    !!rowPathUnder(parent, paths);
  return standsIn ? parent : steps;
}

export function findCandidates(paths: Paths, notes: Note[]): Candidate[] {
  const candidates = new Map<string, Candidate>();
  for (const path of paths.values()) {
    const list = byMethod(path.operations, "GET");
    if (!list) continue;
    const steps = candidates.has(keyOf(list.steps.slice(0, -1))) ? list.steps : ownStepsOf(list, paths);
    const noun = nounsOf(steps).at(-1) ?? "items";
    const rowPath = isParam(steps.at(-1)) ? undefined : rowPathUnder(steps, paths);
    const described = findList(list);
    const operations = paths.get(keyOf(steps))?.operations ?? [];
    const reply = described ?? (rowPath && guessList(list, noun, describedRow(rowPath, operations, noun)));
    if (!reply && rowPath && steps.length) {
      notes.push({ about: list.label, text: "the document gives no list of objects as its reply" });
    }
    if (!reply) continue;
    const guesses = described ? [] : ["its list has the rows that its other operations describe"];
    candidates.set(keyOf(steps), { noun, steps, list, reply, operations, rowPath, guesses });
  }
  return [...candidates.values()];
}

/** Strapi finds a row by its `documentId`, though its documents call the parameter `id`. */
function hasDocumentIds({ list, reply }: Candidate): boolean {
  const names = list.query.map(({ name }) => name.split("[")[0]);
  return fieldsOf(reply.row).has("documentId") && names.includes("pagination") && names.includes("populate");
}

export function identifierOf(candidate: Candidate): Identifier | undefined {
  const { rowPath, reply, noun } = candidate;
  if (rowPath && hasDocumentIds(candidate)) return { field: "documentId", isGuess: true };
  const params = rowPath?.operations.map((operation) => operation.params.at(-1)!);
  if (!params) return findOwnIdentifier(reply.row, noun);
  const found = params.map((param) => findIdentifier(reply.row, param, noun));
  return found.find((each) => each && !each.isGuess) ?? found.find(Boolean);
}
