import type { Note } from "../notes";
import type { Operation } from "../operation";
import { isParam, keyOf } from "../path";
import type { Schema } from "../schema";
import { lendRowPaths } from "./borrowing";
import { type Candidate, findCandidates, groupByPath, identifierOf, type Paths } from "./candidates";
import { withCompositeKey } from "./composite-keys";
import { isLike } from "./envelopes";
import type { Identifier } from "./identifier";
import { findSince, hasPosition } from "./paging";
import { findSearches } from "./searches";

/** A list of rows that can be told apart. */
export interface Collection extends Candidate {
  identifier: Identifier;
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

export interface Collections {
  /** Those that a GET lists and one field tells apart. The operations under each are its resource's. */
  owning: Collection[];
  /** Those with a key of several fields, a list by POST, or a nested list by `since`. See placing.ts. */
  added: Collection[];
}

function withIdentifier(candidate: Candidate): Collection | undefined {
  const identifier = identifierOf(candidate);
  return identifier && { ...candidate, identifier };
}

function explainNoIdentifier({ list, rowPath }: Candidate): Note {
  const rowUrl = rowPath?.operations[0]!.path;
  const text = rowUrl ? `no field of its rows is known to fit ${rowUrl}` : "no one field tells its rows apart";
  return { about: list.label, text };
}

/** The collections of a document. `notes` gets the lists that are none, with the reason. */
export function findCollections(operations: Operation[], notes: Note[]): Collections {
  const paths = groupByPath(operations);
  const candidates = findCandidates(paths, notes);
  const readers = lendRowPaths(candidates, paths);
  const rowsAt = new Map(candidates.map(({ steps, reply }) => [keyOf(steps), reply.row]));
  const rowPaths = new Set(candidates.flatMap(({ rowPath }) => (rowPath ? [keyOf(rowPath.steps)] : [])));
  const found: Collections = { owning: [], added: [] };

  for (const candidate of candidates.filter(({ steps }) => !rowPaths.has(keyOf(steps)))) {
    const hasOwnRows = !!candidate.rowPath && !readers.has(candidate);
    const isAction = !hasOwnRows && isMereAction(candidate, rowsAt, paths);
    const owning = isAction ? undefined : withIdentifier(candidate);
    const bySince = isAction && findSince(candidate.list) ? withIdentifier(candidate) : undefined;
    const added = withCompositeKey(candidate, paths) ?? bySince;
    if (owning) found.owning.push(owning);
    if (added) found.added.push(added);
    if (!isAction && !owning && !added) notes.push(explainNoIdentifier(candidate));
  }
  for (const search of findSearches(paths, candidates)) {
    const added = withCompositeKey(search, paths) ?? withIdentifier(search);
    if (added) found.added.push(added);
    else notes.push(explainNoIdentifier(search));
  }
  return found;
}
