import { type Named, partsOf, type Schema } from "../schema";

/** The named schemas that printing this one may mention. */
function namedIn(schema: Schema): Named[] {
  return [...partsOf(schema)].flatMap((part) => {
    if (part.kind === "ref") return [part.target];
    return part.kind === "object" ? [...(part.bases ?? []), ...(part.origin ? [part.origin] : [])] : [];
  });
}

/** Every named schema that these lead to, with the ones that it mentions. */
export function reachFrom(roots: Schema[]): Map<Named, Named[]> {
  const all = new Set(roots.flatMap(namedIn));
  const edges = new Map<Named, Named[]>();
  for (const named of all) {
    edges.set(named, namedIn(named.schema));
    for (const next of edges.get(named)!) all.add(next);
  }
  return edges;
}

/** Depth first, each after those that it leads to. It keeps its own stack, since a chain may be long. */
export function afterTheirParts(
  starts: Iterable<Named>,
  nextOf: (named: Named) => Named[],
  seen = new Set<Named>(),
): Named[] {
  const order: Named[] = [];
  const stack: { named?: Named; rest: Iterator<Named> }[] = [{ rest: starts[Symbol.iterator]() }];
  while (stack.length) {
    const top = stack.at(-1)!;
    const { value: named, done } = top.rest.next();
    if (done) {
      stack.pop();
      if (top.named) order.push(top.named);
    } else if (!seen.has(named)) {
      seen.add(named);
      stack.push({ named, rest: nextOf(named).values() });
    }
  }
  return order;
}

/** Puts together the schemas that lead to each other, by Kosaraju's algorithm. Any other is a group of one. */
export function groupCycles(edges: Map<Named, Named[]>): Named[][] {
  const users = new Map([...edges.keys()].map((named) => [named, [] as Named[]]));
  for (const [named, targets] of edges) for (const target of targets) users.get(target)!.push(named);
  const seen = new Set<Named>();
  return afterTheirParts(edges.keys(), (named) => edges.get(named)!)
    .reverse()
    .map((named) => afterTheirParts([named], (each) => users.get(each)!, seen))
    .filter((group) => group.length);
}
