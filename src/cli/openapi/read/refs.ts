import { dirname, resolve } from "node:path";
import { LIMITS } from "./limits";
import { isObject, Node, type SourceFile } from "./node";
import type { Files } from "./source";

/** Their values are the API's data, in which `$ref` is a key like any other. */
const DATA_KEYS = new Set(["example", "examples", "default", "enum", "const"]);

/** Their keys are names that the document chose, so a key like `default` means nothing there. */
// prettier-ignore
const NAME_MAPS = new Set([
  "properties", "patternProperties", "schemas", "definitions", "$defs", "responses", "parameters", "requestBodies",
  "headers",
]);

function unescape(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Visits each object of a document's structure. */
function walk(node: Node, visit: (node: Node) => unknown, seen: Set<unknown>, hasNames = false): void {
  const { value } = node;
  if (!value || typeof value !== "object" || seen.has(value)) return;
  seen.add(value);
  visit(node);
  for (const [key, item] of Object.entries(value)) {
    const isData = !hasNames && (DATA_KEYS.has(key) || key.startsWith("x-"));
    if (isData || typeof item !== "object") continue;
    walk(node.get(key), visit, seen, !hasNames && NAME_MAPS.has(key));
  }
}

export function refOf(node: Node): string | undefined {
  const ref = node.raw("$ref");
  return typeof ref === "string" ? ref : undefined;
}

/** Finds what a `$ref` names. Nothing is moved or copied, so each value keeps the name and the place that it has. */
export class Refs {
  private readonly anchors = new Map<SourceFile, Map<string, Node>>();

  constructor(private readonly files: Files) {}

  /** One step: the node that this one's `$ref` names. */
  target(node: Node): Node {
    const ref = refOf(node)!;
    const [address = "", fragment = ""] = ref.split(/#(.*)/s);
    const byId = address ? this.anchorsOf(node.file).get(address) : undefined;
    const root = byId ?? new Node(address ? this.fileAt(address, node) : node.file);
    const isAnchor = fragment !== "" && !fragment.startsWith("/");
    const target = isAnchor ? this.anchorsOf(root.file).get(`#${fragment}`) : this.at(root, fragment);
    if (!target?.exists) throw node.error(`the $ref "${ref}" names nothing.`, "Add what it names, or correct it.");
    return target;
  }

  /** The node itself, or where its chain of `$ref`s ends. */
  follow(start: Node): Node {
    let node = start;
    for (let steps = 0; refOf(node) !== undefined; steps++) {
      if (steps > LIMITS.depth) {
        throw start.error(`this $ref leads in a circle, or through more than ${LIMITS.depth} others.`, "Correct it.");
      }
      node = this.target(node);
    }
    return node;
  }

  /** Throws for the first `$ref` that names nothing, even in a part that no store needs. */
  checkAll(root: Node): void {
    const seen = new Set<unknown>();
    const pending = [root];
    const visit = (node: Node): unknown => refOf(node) !== undefined && pending.push(this.target(node));
    for (const node of pending) walk(node, visit, seen);
  }

  private at(root: Node, pointer: string): Node {
    const keys = pointer.split("/").slice(1);
    return keys.reduce((node, escaped) => {
      const key = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
      return node.get(node.raw(key) === undefined ? unescape(key) : key);
    }, root);
  }

  private fileAt(address: string, node: Node): SourceFile {
    const { path } = node.file;
    const isUrl = /^(?:[a-z][a-z\d+.-]*:|[/\\]{2})/i.test(unescape(address));
    if (isUrl || !path) {
      const cause = `the $ref "${address}" is another URL, and none is fetched but the one that you give.`;
      throw node.error(cause, "Download the files, name them by relative paths, and pass the first.");
    }
    if (/^[/\\]/.test(unescape(address)) || !/\.(?:json|ya?ml)$/i.test(address)) {
      throw node.error(`the $ref "${address}" is not a relative path to a JSON or YAML file.`, "Correct it.");
    }
    const file = this.files.read(resolve(dirname(path), unescape(address)));
    if (!file) {
      throw node.error(`the $ref "${address}" names a file that is not there.`, "Add it, or correct the path.");
    }
    return file;
  }

  /** The schemas that have an `$id` or an `$anchor`. */
  private anchorsOf(file: SourceFile): Map<string, Node> {
    const known = this.anchors.get(file);
    if (known) return known;
    const anchors = new Map<string, Node>();
    function visit(node: Node): void {
      if (!isObject(node.value)) return;
      const { $id, $anchor } = node.value;
      if (typeof $id === "string") anchors.set($id, node);
      if (typeof $anchor === "string") anchors.set(`#${$anchor}`, node);
    }
    walk(new Node(file), visit, new Set());
    this.anchors.set(file, anchors);
    return anchors;
  }
}
