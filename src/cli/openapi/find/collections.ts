import type { Note } from "../notes";
import type { Operation } from "../operation";
import { isParam, keyOf } from "../path";
import type { Schema } from "../schema";
import { lendRowPaths } from "./borrowing";
import { type Candidate, findCandidates, groupByPath, identifierOf, type Paths } from "./candidates";
import { isLike } from "./envelopes";
import type { Identifier } from "./identifier";
import { hasPosition } from "./paging";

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
