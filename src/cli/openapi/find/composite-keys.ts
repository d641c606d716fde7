import type { Operation } from "../operation";
import { keyOf } from "../path";
import { byMethod, type Candidate, type Paths } from "./candidates";
import type { Collection } from "./collections";
import { findItem, isLike } from "./envelopes";
import { fieldsNamedBy, findOwnIdentifier, primaryKeyOf } from "./identifier";

// Rows that several fields tell apart together.

const MAX_FIELDS = 4;

/** A call names the row by parameters that are called like the fields. */
const canBeParam = (field: string): boolean => /^[a-z_]\w*$/i.test(field) && field !== "__proto__";

function withKey(candidate: Candidate, fields: string[], isGuess: boolean): Collection | undefined {
  const parents = candidate.list.params.map(({ name }) => name);
  if (!fields.every((field) => canBeParam(field) && !parents.includes(field))) return;
  return { ...candidate, guesses: [...candidate.guesses], identifier: { field: fields[0]!, fields, isGuess } };
}

/** `/prices/{region}/{year}`, where the rows of `/prices` have a region and a year. */
function byRowPath(candidate: Candidate, paths: Paths, count: number): Collection | undefined {
  const { steps, reply, noun } = candidate;
  const rowPath = paths.get(keyOf([...steps, ...Array.from({ length: count }, () => "{}")]));
  if (!rowPath) return;
  const get = byMethod(rowPath.operations, "GET");
  // A path that gives a list only narrows it.
  if (get?.reply.schema && !isLike(findItem(get, reply.row, noun)?.row, reply.row)) return;
  const keyIn = ({ params }: Operation): string[] | undefined => fieldsNamedBy(params.slice(-count), reply.row, noun);
  const fields = rowPath.operations.map(keyIn).find(Boolean);
  const own = findOwnIdentifier(reply.row, noun);
  // Rows with an id of their own go by that.
  if (!fields || (own && !own.isGuess && !fields.includes(own.field))) return;
  return withKey({ ...candidate, rowPath }, fields, true);
}

/** The list as a collection, where its rows have a key of several fields. */
export function withCompositeKey(candidate: Candidate, paths: Paths): Collection | undefined {
  if (candidate.rowPath) return;
  const columns = primaryKeyOf(candidate.reply.row);
  if (columns.length > 1) return withKey(candidate, columns, false);
  for (let count = 2; count <= MAX_FIELDS; count++) {
    const collection = byRowPath(candidate, paths, count);
    if (collection) return collection;
  }
}
