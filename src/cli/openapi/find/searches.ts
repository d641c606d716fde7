import type { Operation, Parameter } from "../operation";
import { isParam, keyOf, nounsOf } from "../path";
import { fieldsOf, objectOf } from "../schema";
import { squash } from "../words";
import { byMethod, type Candidate, type Paths, rowPathUnder } from "./candidates";
import { findList } from "./envelopes";
import { hasPosition } from "./paging";

// Lists that are read by POST, with their filters and their position in the body.

const SEARCH_WORDS = /^(?:list|all|search|query|filter|find|page|paged|paginate)$/;
const PAGING_OBJECTS = /^(?:page|paging|pagination|pageable|pagerequest)$/;

/** The fields of a body as parameters. One in an object of paging has a dotted name. */
function parametersIn({ body }: Operation): Parameter[] {
  return [...fieldsOf(body?.schema)].flatMap(([name, { schema, required }]) => {
    const inner = PAGING_OBJECTS.test(squash(name)) ? objectOf(schema)?.fields : undefined;
    if (!inner?.size) return [{ name, schema, required }];
    return [...inner].map(([key, field]) => ({
      name: `${name}.${key}`,
      ...field,
      required: required && field.required,
    }));
  });
}

/** The operation as a list that takes all it is given as its query. Nothing where its body cannot be made of that. */
function asList(operation: Operation): Operation | undefined {
  const { body, query } = operation;
  if (!body) return operation;
  const fields = [...fieldsOf(body.schema).keys()];
  const isPlain = fields.every((field) => !field.includes(".") && !query.some(({ name }) => name === field));
  if (body.mediaType !== "application/json" || !objectOf(body.schema)?.fields.size || !isPlain) return;
  const inBody = parametersIn(operation);
  return { ...operation, body: undefined, query: [...query, ...inBody], inBody: inBody.map(({ name }) => name) };
}

/** `POST /tasks/search`, or a `POST /tasks` that takes a position, where no GET lists the tasks. */
export function findSearches(paths: Paths, listed: Candidate[]): Candidate[] {
  const taken = new Set(listed.map(({ steps }) => keyOf(steps)));
  return [...paths.values()].flatMap((path) => {
    const post = byMethod(path.operations, "POST");
    const reply = post && findList(post);
    const list = reply && asList(post);
    if (!list) return [];
    const isNamedSo = SEARCH_WORDS.test(squash(path.steps.at(-1) ?? ""));
    const steps = isNamedSo ? path.steps.slice(0, -1) : path.steps;
    const [noun] = nounsOf(steps.slice(-1));
    const isTaken = taken.has(keyOf(steps)) || taken.has(keyOf(path.steps));
    if (!noun || isParam(steps.at(-1)) || isTaken || !(isNamedSo || hasPosition(list))) return [];

    taken.add(keyOf(steps));
    const operations = paths.get(keyOf(steps))?.operations.filter((operation) => operation !== post) ?? [];
    const guesses = [`${post.label} is its list, and only reads`];
    return [{ noun, steps, list, reply, operations, rowPath: rowPathUnder(steps, paths), guesses }];
  });
}
