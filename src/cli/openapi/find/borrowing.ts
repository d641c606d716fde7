import { isParam, keyOf, startsWith } from "../path";
import { fieldsOf, isSame, type Schema } from "../schema";
import { singular, squash } from "../words";
import { byMethod, type Candidate, identifierOf, type Path, type Paths } from "./candidates";
import { findItem, findList, isLike, isSameNoun } from "./envelopes";
import { isQualifier, topicsOf } from "./names";

// Finds the rows of lists that have no path under their own: `/teams/{id}` for `/orgs/{org}/teams`, or `/page/{name}`
// for `/pages`. A wrong one would read or delete a row of another kind, so a name in common is not enough.

/** The row's path has the list's parents, or none and a key that cannot repeat between them, as a name can. */
function hasUsableParents(path: Path, candidate: Candidate): boolean {
  const parentsOf = (all: string[]): string => keyOf(all.slice(0, all.findLastIndex(isParam) + 1));
  const parents = parentsOf(path.steps.slice(0, -1));
  if (parents === parentsOf(candidate.steps)) return true;
  const identifier = parents ? undefined : identifierOf({ ...candidate, rowPath: path });
  return !!identifier && (!!identifier.isPath || /id$/i.test(identifier.field));
}

/** The words that say what kind of row a path is of, as `backups` does in `/backups/jobs`. A parent's name does not. */
function kindsIn(steps: string[]): string[] {
  const before = steps.slice(0, -1).filter((_, index) => !isParam(steps[index + 1]));
  return topicsOf(before).filter((step) => !isQualifier(step));
}

/** The kinds in one path that the other does not name. */
function kindsBeside(steps: string[], other: string[]): string[] {
  return kindsIn(steps).filter((kind) => !other.some((step) => isSameNoun(step, kind)));
}

function isOneNamedSchema(one: Schema, other: Schema): boolean {
  return one.kind === "ref" && other.kind === "ref" && one.target === other.target;
}

/** Whether the document shows that this path, whose GET gives `row`, is of the list's rows. */
function isOfSameRows(path: Path, row: Schema, { steps, reply }: Candidate, paths: Paths): boolean {
  const above = path.steps.slice(0, -1);
  if (kindsBeside(above, steps).length) {
    // `/repos/{repo}/git/commits/{sha}` is only read, under the list's own parent, and has no list of its own.
    const isOnlyRead = path.operations.every(({ method }) => method === "GET");
    const hasParent = isParam(steps.at(-2)) && startsWith(above, steps.slice(0, -1));
    return isOnlyRead && hasParent && !paths.has(keyOf(above)) && isOneNamedSchema(row, reply.row);
  }
  // `/exports/jobs` may be some of `/jobs`, or jobs of another kind.
  if (kindsBeside(steps, above).length) return isOneNamedSchema(row, reply.row);
  const isLighter = [...fieldsOf(reply.row).keys()].every((name) => fieldsOf(row).has(name));
  const read = byMethod(paths.get(keyOf(above))?.operations, "GET");
  const hasOwnList = !!read && !!findList(read);
  return isLike(row, reply.row) && (isLighter || !hasOwnList);
}

function rowPathsByNoun(paths: Paths): Map<string, Path[]> {
  const byNoun = new Map<string, Path[]>();
  for (const path of paths.values()) {
    if (path.steps.at(-1) !== "{}" || isParam(path.steps.at(-2))) continue;
    // `/inbox/threads/{id}` may be the row of `/inbox` too.
    for (const noun of new Set(path.steps.slice(-3, -1).map((step) => squash(singular(step))))) {
      byNoun.set(noun, [...(byNoun.get(noun) ?? []).slice(0, 100), path]);
    }
  }
  return byNoun;
}

/**
 * Gives each list that lacks one the path of its rows, where there is one. Only one list gets the writes there: in any
 * other, a `delete` would read as leaving that list. It returns the lists that only read theirs.
 */
export function lendRowPaths(candidates: Candidate[], paths: Paths): Set<Candidate> {
  const owned = new Set(candidates.map(({ rowPath }) => rowPath));
  const byNoun = rowPathsByNoun(paths);
  const readers = new Set<Candidate>();
  const creates = ({ operations }: Candidate): number => Number(!!byMethod(operations, "POST"));
  const homeless = candidates.filter(({ rowPath, steps }) => !rowPath && !isParam(steps.at(-1)));

  for (const candidate of homeless.toSorted((one, other) => creates(other) - creates(one))) {
    const { noun, reply, steps } = candidate;
    const path = byNoun.get(squash(singular(noun)))?.find((each) => {
      const get = byMethod(each.operations, "GET");
      const row = get && findItem(get, reply.row, noun)?.row;
      if (!row || !hasUsableParents(each, candidate)) return false;
      if (isSameNoun(each.steps.at(-2)!, noun)) return isOfSameRows(each, row, candidate, paths);
      return startsWith(each.steps, steps) && !owned.has(each) && isSame(row, reply.row);
    });
    if (!path) continue;
    const get = byMethod(path.operations, "GET")!;
    const getsWrites = !owned.has(path) && (startsWith(path.steps, steps.slice(0, -1)) || !!creates(candidate));
    candidate.rowPath = getsWrites ? path : { steps: path.steps, operations: [get] };
    candidate.guesses.push(`a row is at ${get.path}`);
    if (getsWrites) owned.add(path);
    else readers.add(candidate);
  }
  return readers;
}
