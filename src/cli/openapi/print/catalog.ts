import { ImportError } from "../../errors";
import { LIMITS } from "../read/limits";
import type { Named, Schema } from "../schema";
import { camelCase, capitalize, Names } from "../words";
import { afterTheirParts, groupCycles, reachFrom } from "./graph";

interface Entry {
  /** Of its shape, like `petShape`. */
  constant: string;
  type: string;
  /** In the folder of the shapes, without its extension. */
  file: string;
}

/** A type by one of the first names would hide what the shapes use, and no file can have one of the others. */
// prettier-ignore
const RESERVED = [
  "date", "object", "set", "regExp", "index", "con", "prn", "aux", "nul",
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap((digit) => [`com${digit}`, `lpt${digit}`]),
];

/** The named schemas that the stores need: what each is called, and which file it is in. */
export class Catalog {
  /** Each file's schemas, in an order in which they can be defined. */
  readonly files = new Map<string, Named[]>();
  private readonly entries = new Map<Named, Entry>();
  private readonly recursive = new Set<Named>();
  private characters = 0;

  constructor(roots: Schema[]) {
    const edges = reachFrom(roots);
    const names = this.nameAll([...edges.keys()]);
    const byName = (one: Named, other: Named): number => (names.get(one)! < names.get(other)! ? -1 : 1);
    for (const group of groupCycles(edges)) {
      const file = names.get(group.sort(byName)[0]!)!;
      for (const named of group) {
        const name = names.get(named)!;
        this.entries.set(named, { constant: `${name}Shape`, type: capitalize(name), file });
        if (group.length > 1 || edges.get(named)!.includes(named)) this.recursive.add(named);
      }
      const members = new Set(group);
      const needs = (named: Named): Named[] => madeOf(named.schema).filter((other) => members.has(other));
      this.files.set(file, afterTheirParts(group, needs));
    }
  }

  get(named: Named | undefined): Entry | undefined {
    return named && this.entries.get(named);
  }

  isRecursive(named: Named): boolean {
    return this.recursive.has(named);
  }

  /** A small document can stand for a huge output, through schemas that are joined from each other. */
  count(place: string, depth: number, characters: number): void {
    this.characters += characters;
    if (this.characters <= LIMITS.characters && depth <= LIMITS.depth) return;
    const cause = "written out, this schema is past the limit of size or nesting.";
    throw new ImportError(place, cause, "Name its inner parts with $ref, in place of allOf.");
  }

  /** The document's own names go first. A body takes that of its schema, where no reply needs it. */
  private nameAll(all: Named[]): Map<Named, string> {
    const names = new Names(RESERVED);
    const present = new Set(all);
    const rank = ({ name, place, origin }: Named): string =>
      `${origin || !place.includes("#") ? 1 : 0} ${name} ${place}`;
    const sorted = all.toSorted((one, other) => Number(rank(one) > rank(other)) - Number(rank(one) < rank(other)));
    return new Map(
      sorted.map((named) => {
        const own = camelCase(named.name) || "unnamed";
        const inherited = named.origin && !present.has(named.origin) ? camelCase(named.origin.name) : "";
        return [named, names.take(inherited, own, `${own}Data`)];
      }),
    );
  }
}

/** The schemas that one is, or is a union of. They must be defined before it. */
function madeOf(schema: Schema): Named[] {
  if (schema.kind === "ref") return [schema.target];
  return schema.kind === "union" ? schema.members.flatMap(madeOf) : [];
}
