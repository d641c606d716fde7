import { ImportError } from "../../errors";
import type { Note } from "../notes";
import { type Api, isRead, type Method, type Operation, type Parameter } from "../operation";
import { paramsOf, renameParams, stepsOf } from "../path";
import { camelCase, Names, singular } from "../words";
import { type Context, readBody, readParameter, readReply } from "./content";
import { isObject, Node } from "./node";
import { Refs } from "./refs";
import { Schemas } from "./schemas";
import { nameOfParameter, placeOfParameter, visible } from "./spelling";
import { Files, openSource } from "./source";

const SENT_METHODS = ["get", "head", "post", "put", "patch", "delete"];
const OTHER_METHODS = ["options", "trace", "query"];
const MAX_PATH_LENGTH = 2000;

function checkVersion(root: Node): void {
  const version = root.text("openapi") ?? root.text("swagger");
  if (version === undefined) {
    const cause = 'this is no OpenAPI document: it has neither "openapi" nor "swagger".';
    throw new ImportError(root.file.name, cause, "Pass the document's first file.");
  }
  if (!/^[23](?:\.|$)/.test(version)) {
    throw root.error(`the version is "${version}".`, "Pass a document in Swagger 2.0, OpenAPI 3.0 or OpenAPI 3.1.");
  }
}

function readServer(root: Node): string | undefined {
  const host = root.text("host");
  const scheme = root.get("schemes").text("0") ?? "https";
  if (host) return `${scheme}://${host}${root.text("basePath") ?? ""}`;
  const server = root.get("servers").get("0");
  const fill = (whole: string, name: string): string => server.get("variables").get(name).text("default") ?? whole;
  return root.text("basePath") ?? server.text("url")?.replace(/\{([^{}]*)\}/g, fill);
}

/** Why no request may go to this path, if so. */
function faultOfPath(path: string): string | undefined {
  if (!path.startsWith("/") || /^\/\/|\\|[\p{Cc}\u2028\u2029]/u.test(path)) return "its path could name another host";
  if (/\/(?:\.|%2e){1,2}(?:[/?#]|$)/i.test(path)) return 'its path has a "." or ".." segment';
  if (path.length > MAX_PATH_LENGTH) return `its path is longer than ${MAX_PATH_LENGTH} characters`;
  if (/[{}]/.test(path.replace(/\{[^{}]+\}/g, ""))) return "its path has a brace that is not closed";
}

/** `{name=shelves/*}` in a gRPC gateway stands for `shelves/{shelf}`. */
function expandPattern(_: string, pattern: string): string {
  const steps = pattern.split("/");
  const nameAt = (index: number): string => singular(steps[index - 1] ?? "") || "name";
  return steps
    .map((step, index) => step.replace(/^\*(\*?)$/, (_all, more) => `{${more && "+"}${nameAt(index)}}`))
    .join("/");
}

/** Spells every parameter as `{name}` or `{+name}`, with a name of its own that is plain. */
function normalizePath(path: string): string {
  const names = new Names(["__proto__"]);
  const braced = path
    .replace(/#.*/, "")
    .replace(/\{[^{}=]+=([^{}]*)\}/g, expandPattern)
    .replace(/\{(?:\*+([^{}]+)|([^{}]+?)(?:[+*]|:path))\}/g, "{+$1$2}")
    .replace(/(?<=[/=]):([a-z_]\w*)/gi, "{$1}");
  return renameParams(braced, (name) => names.take(/^[a-z_][\w-]*$/i.test(name) ? name : camelCase(name)));
}

/** An operation's own parameters replace those of its path. */
function parametersOf(pathItem: Node, operation: Node, { refs }: Context): Node[] {
  const byName = new Map<string, Node>();
  for (const given of [...pathItem.get("parameters").items(), ...operation.get("parameters").items()]) {
    const node = refs.follow(given);
    if (node.text("name") === undefined || !node.text("in")) {
      throw node.error('this parameter lacks "name" or "in".', "Give it both.");
    }
    byName.set(`${placeOfParameter(node) ?? node.text("in")} ${nameOfParameter(node)}`, node);
  }
  return [...byName.values()];
}

function describe(operation: Node): string | undefined {
  const [summary = "", description = ""] = [operation.text("summary")?.trim(), operation.text("description")?.trim()];
  const repeats = description.toLowerCase().includes(summary.toLowerCase().replace(/\.$/, ""));
  return (repeats ? description || summary : `${summary}\n\n${description}`.trim()) || undefined;
}

function readOperation(node: Node, pathItem: Node, given: string, context: Context): Operation {
  const method = node.key.toUpperCase() as Method;
  const path = normalizePath(given);
  const parameters = parametersOf(pathItem, node, context);
  const placed = (place: string): Parameter[] =>
    parameters.filter((each) => placeOfParameter(each) === place).flatMap((each) => readParameter(each, context));
  const declared = placed("path");
  return {
    method,
    path,
    steps: stepsOf(path),
    label: `${method} ${given}`,
    id: node.text("operationId"),
    tag: node.get("tags").text("0"),
    description: describe(node),
    deprecated: node.is("deprecated"),
    params: paramsOf(path).map(
      (name) => declared.find((each) => each.name === name) ?? { name, required: true, schema: { kind: "string" } },
    ),
    query: placed("query"),
    headers: placed("header"),
    body: readBody(node, parameters, context),
    reply: readReply(node, context),
  };
}

function readPath(given: Node, context: Context, { leftOut, mended }: Pick<Api, "leftOut" | "mended">): Operation[] {
  const pathItem = context.refs.follow(given);
  const path = visible(given.key);
  if (path !== given.key) mended.push({ about: path, text: "its invisible characters are left out" });
  return pathItem.members().flatMap((node) => {
    const method = node.key.toLowerCase();
    if (!SENT_METHODS.includes(method) && !OTHER_METHODS.includes(method)) return [];
    const about = `${method.toUpperCase()} ${path}`;
    const leaveOut = (text: string): [] => {
      leftOut.push({ about, text });
      return [];
    };
    if (OTHER_METHODS.includes(method)) return leaveOut("an action cannot send this method");
    const fault = faultOfPath(path);
    if (fault) return leaveOut(fault);

    const target = context.refs.follow(node);
    if (!isObject(target.value)) throw node.error("this is not an operation.", "Mend the document there.");
    const operation = readOperation(
      new Node(target.file, target.value, node.parent, node.key),
      pathItem,
      path,
      context,
    );
    if (operation.reply.accept === "text/event-stream") return leaveOut("it is an event stream, which never ends");
    for (const parameter of parametersOf(pathItem, target, context).filter((each) => !placeOfParameter(each))) {
      leaveOut(`its parameter "${nameOfParameter(parameter)}", since "${parameter.text("in")}" is no place for one`);
    }
    if (target.get("callbacks").exists) leaveOut("its callbacks: the API sends those, not the app");
    if (target.get("servers").exists || pathItem.get("servers").exists) {
      leaveOut("its own servers: it goes to action.endpoint like the others");
    }
    if (!operation.body || !isRead(operation)) return [operation];
    leaveOut("its body: a browser sends none with this method");
    return [{ ...operation, body: undefined }];
  });
}

/** Reads a document from a path or a URL. */
export async function readDocument(source: string): Promise<Api> {
  const files = new Files();
  const root = new Node(await openSource(source, files));
  checkVersion(root);
  const refs = new Refs(files);
  refs.checkAll(root);

  const context = { root, refs, schemas: new Schemas(refs, root) };
  const leftOut: Note[] = [];
  const mended: Note[] = [];
  const paths = refs.follow(root.get("paths")).members();
  const operations = paths
    .filter(({ key }) => !key.startsWith("x-"))
    .flatMap((path) => readPath(path, context, { leftOut, mended }));
  for (const { key } of root.get("webhooks").members()) {
    leftOut.push({ about: `webhook ${key}`, text: "the API sends it, not the app" });
  }
  if (!operations.length && !leftOut.length) {
    throw root.get("paths").error("the document has no operation.", "Check that it is whole.");
  }
  context.schemas.readNamed();
  const { untyped, unchecked } = context.schemas;
  const text = 'any value, since a bare "type": "object" is what some generators write for a type like string | null';
  if (untyped.size) mended.push({ about: [...untyped].join(", "), text });
  return { server: readServer(root), operations, leftOut: [...leftOut, ...unchecked.values()], mended };
}
