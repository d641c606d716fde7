import type { Note } from "../notes";
import type { Method, Operation } from "../operation";
import { isParam, keyOf, nounsOf } from "../path";
import { fieldsOf, isSame, resolve, type Schema, typeOf, UNKNOWN } from "../schema";
import { singular, squash } from "../words";
import { findItem, findList, isLike, isSameNoun, LIST_KEYS, type ListReply, spotsOf } from "./envelopes";
import { findIdentifier, findOwnIdentifier, type Identifier } from "./identifier";
import { hasPosition } from "./paging";

/** The operations of one path, however it is spelt. */
interface Path {
  steps: string[];
  operations: Operation[];
}

/** A list of rows that can be told apart. */
export interface Collection {
  noun: string;
  /** Its own path. That of its list may go on, as `/pets/search` does. */
  steps: string[];
  list: Operation;
  reply: ListReply;
  /** The operations at its own path. */
  operations: Operation[];
  /** Where one row is. */
  rowPath?: Path;
  identifier: Identifier;
  guesses: string[];
}

type Candidate = Omit<Collection, "identifier">;
type Paths = Map<string, Path>;

const LISTING_WORDS = /^(?:list|all|search|index|query)$/;

export function byMethod(operations: Operation[] | undefined, method: Method): Operation | undefined {
  return operations?.find((operation) => operation.method === method);
}

function groupByPath(operations: Operation[]): Paths {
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
function rowPathUnder(steps: string[], paths: Paths): Path | undefined {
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

function findCandidates(paths: Paths, notes: Note[]): Candidate[] {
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

/** The row's path has the list's parents, or none and a key that cannot repeat between them, as a name can. */
function hasUsableParents(path: Path, candidate: Candidate): boolean {
  const parentsOf = (all: string[]): string => keyOf(all.slice(0, all.findLastIndex(isParam) + 1));
  const parents = parentsOf(path.steps.slice(0, -1));
  if (parents === parentsOf(candidate.steps)) return true;
  const identifier = parents ? undefined : identifierOf({ ...candidate, rowPath: path });
  return !!identifier && (!!identifier.isPath || /id$/i.test(identifier.field));
}

/**
 * Finds the rows of lists that have no path under their own: `/teams/{id}` for `/orgs/{org}/teams`, or `/page/{name}`
 * for `/pages`. Only one list gets the writes there. In any other, a `delete` would read as leaving that list.
 */
function lendRowPaths(candidates: Candidate[], paths: Paths): Set<Candidate> {
  const owned = new Set(candidates.map(({ rowPath }) => rowPath));
  const byNoun = new Map<string, Path[]>();
  for (const path of paths.values()) {
    if (path.steps.at(-1) !== "{}" || isParam(path.steps.at(-2))) continue;
    // `/inbox/threads/{id}` may be the row of `/inbox` too.
    for (const noun of new Set(path.steps.slice(-3, -1).map((step) => squash(singular(step))))) {
      byNoun.set(noun, [...(byNoun.get(noun) ?? []).slice(0, 100), path]);
    }
  }

  const readers = new Set<Candidate>();
  const creates = ({ operations }: Candidate): number => Number(!!byMethod(operations, "POST"));
  const homeless = candidates.filter(({ rowPath, steps }) => !rowPath && !isParam(steps.at(-1)));
  for (const candidate of homeless.toSorted((one, other) => creates(other) - creates(one))) {
    const { noun, reply } = candidate;
    const path = byNoun.get(squash(singular(noun)))?.find((each) => {
      const get = byMethod(each.operations, "GET");
      const row = get && findItem(get, reply.row, noun)?.row;
      const isNamedAlike = isSameNoun(each.steps.at(-2)!, noun);
      const isItsRow = isNamedAlike ? isLike(row, reply.row) : !!row && !owned.has(each) && isSame(row, reply.row);
      return isItsRow && hasUsableParents(each, candidate);
    });
    if (!path) continue;
    const get = byMethod(path.operations, "GET")!;
    const isNear = keyOf(path.steps).startsWith(keyOf(candidate.steps.slice(0, -1)));
    const getsWrites = !owned.has(path) && (isNear || !!creates(candidate));
    candidate.rowPath = getsWrites ? path : { steps: path.steps, operations: [get] };
    candidate.guesses.push(`a row is at ${get.path}`);
    if (getsWrites) owned.add(path);
    else readers.add(candidate);
  }
  return readers;
}

/** Strapi finds a row by its `documentId`, though its documents call the parameter `id`. */
function hasDocumentIds({ list, reply }: Candidate): boolean {
  const names = list.query.map(({ name }) => name.split("[")[0]);
  return fieldsOf(reply.row).has("documentId") && names.includes("pagination") && names.includes("populate");
}

function identifierOf(candidate: Candidate): Identifier | undefined {
  const { rowPath, reply, noun } = candidate;
  if (rowPath && hasDocumentIds(candidate)) return { field: "documentId", isGuess: true };
  const params = rowPath?.operations.map((operation) => operation.params.at(-1)!);
  if (!params) return findOwnIdentifier(reply.row, noun);
  const found = params.map((param) => findIdentifier(reply.row, param, noun));
  return found.find((each) => each && !each.isGuess) ?? found.find(Boolean);
}

/** A list that is only read, in one piece or beside a collection of the same rows, is an action of the one above. */
function isMereAction(candidate: Candidate, rowsAt: Map<string, Schema>, paths: Paths): boolean {
  const { steps, list, reply, operations } = candidate;
  const above = rowsAt.get(keyOf(steps.slice(0, -1)));
  if (above && steps.length > 1 && isLike(reply.row, above)) return true;
  const isBesideRows = steps.length > 1 && paths.has(keyOf([...steps.slice(0, -1), "{}"]));
  return (
    (steps.some(isParam) || isBesideRows) && !hasPosition(list) && (isParam(steps.at(-1)) || operations.length === 1)
  );
}

/** The collections of a document. `notes` gets the lists that are none, with the reason. */
export function findCollections(operations: Operation[], notes: Note[]): Collection[] {
  const paths = groupByPath(operations);
  const candidates = findCandidates(paths, notes);
  const readers = lendRowPaths(candidates, paths);
  const rowsAt = new Map(candidates.map(({ steps, reply }) => [keyOf(steps), reply.row]));
  const rowPaths = new Set(candidates.flatMap(({ rowPath }) => (rowPath ? [keyOf(rowPath.steps)] : [])));

  return candidates.flatMap((candidate) => {
    const hasOwnRows = !!candidate.rowPath && !readers.has(candidate);
    if (rowPaths.has(keyOf(candidate.steps)) || (!hasOwnRows && isMereAction(candidate, rowsAt, paths))) return [];
    const identifier = identifierOf(candidate);
    if (identifier) return [{ ...candidate, identifier }];
    const rowUrl = candidate.rowPath?.operations[0]!.path;
    const text = rowUrl ? `no field of its rows is known to fit ${rowUrl}` : "no one field tells its rows apart";
    notes.push({ about: candidate.list.label, text });
    return [];
  });
}
