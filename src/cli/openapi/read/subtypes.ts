import { isObject, Node, type SourceFile } from "./node";
import { refOf, type Refs } from "./refs";

// A schema with a `discriminator` and no `oneOf` is a base. A value of it is one of the schemas that extend it.

export interface Subtype {
  node: Node;
  /** The values of the tag that select it, where the document gives any. */
  values: string[];
}

/** The field that tells subtypes apart. Swagger 2 has just its name. */
export function tagNameOf(node: Node): string | undefined {
  return node.text("discriminator") ?? node.get("discriminator").text("propertyName");
}

/** A value in a mapping is a reference, or the name of a schema. */
export function mappingOf(node: Node): Node[] {
  return isObject(node.raw("discriminator")) ? node.get("discriminator").get("mapping").members() : [];
}

export class Subtypes {
  private readonly children = new Map<SourceFile, Map<unknown, Node[]>>();
  private readonly found = new Map<unknown, Subtype[]>();

  constructor(
    private readonly refs: Refs,
    private readonly root: Node,
  ) {}

  /** The schemas that a value of this one may be, itself too if its mapping says so. None for any but a base. */
  of(base: Node): Subtype[] {
    if (!tagNameOf(base) || base.get("oneOf").exists || base.get("anyOf").exists) return [];
    if (!this.found.has(base.value)) this.found.set(base.value, this.find(base));
    return this.found.get(base.value)!;
  }

  /** Whether `child` is a schema of its own that is built on `base`, and not just a place that names it. */
  extends(child: Node, base: Node): boolean {
    return this.childrenOf(base).some(({ value }) => value === child.value);
  }

  private find(base: Node): Subtype[] {
    const descendants = new Map([[base.value, base]]);
    for (const node of descendants.values()) {
      for (const child of this.childrenOf(node)) descendants.set(child.value, child);
    }
    // Generators repeat a base's mapping in its subtypes, where it names their siblings.
    const isSubtype = this.parentsOf(base).some(tagNameOf);
    const mapped = new Map<unknown, Subtype>();
    for (const entry of mappingOf(base)) {
      const node = this.mappedBy(entry);
      if (!node || (isSubtype && !descendants.has(node.value))) continue;
      mapped.set(node.value, { node, values: [...(mapped.get(node.value)?.values ?? []), entry.key] });
    }
    const byName = [...descendants.values()].map((node) => {
      const value = node.text("x-discriminator-value") ?? node.text("x-ms-discriminator-value");
      return { node, values: value === undefined ? [] : [value] };
    });
    const all = mapped.size ? [...mapped.values()] : byName;
    return all.some(({ node }) => node.value !== base.value) ? all : [];
  }

  private mappedBy(entry: Node): Node | undefined {
    const name = String(entry.value);
    const named = this.namedIn(entry.file).find(({ key }) => key === name);
    if (named || !/[#/.]/.test(name)) return named;
    return this.refs.follow(new Node(entry.file, { $ref: name }, entry.parent, entry.key));
  }

  private namedIn(file: SourceFile): Node[] {
    const root = new Node(file);
    const holders = [root.get("components").get("schemas"), root.get("definitions"), root.get("$defs")];
    return holders.filter(({ value }) => isObject(value)).flatMap((holder) => holder.members());
  }

  private parentsOf(node: Node): Node[] {
    const parts = Array.isArray(node.raw("allOf")) ? node.get("allOf").items() : [];
    return parts.filter((part) => refOf(part) !== undefined).map((part) => this.refs.follow(part));
  }

  private childrenOf(base: Node): Node[] {
    const files = [...new Set([this.root.file, base.file])];
    return files.flatMap((file) => this.indexOf(file).get(base.value) ?? []);
  }

  private indexOf(file: SourceFile): Map<unknown, Node[]> {
    const known = this.children.get(file);
    if (known) return known;
    const index = new Map<unknown, Node[]>();
    for (const node of this.namedIn(file).map((each) => this.refs.follow(each))) {
      for (const { value } of this.parentsOf(node)) index.set(value, [...(index.get(value) ?? []), node]);
    }
    this.children.set(file, index);
    return index;
  }
}
