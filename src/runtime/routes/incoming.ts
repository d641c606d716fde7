import { isPlain } from "../data/fields";
import { at } from "../diagnostics/errors";
import { checkSize } from "./limits";
import { Refusal } from "./refusal";

// The readers of h3 take a body whole, however large it is. These stop at a limit, on both versions of h3.

/** The event of a route: of h3 1, of h3 2, or of `nuxt/server`. */
export interface RouteEvent {
  readonly req: object;
  readonly context: object;
}

/** Where h3 1 keeps a body that it has read. */
const RAW_BODY = Symbol.for("h3RawBody");
const BYTES = Symbol.for("shapestore.body");

interface NodeRequest {
  url?: string;
  headers: Record<string, string | string[] | undefined>;
  readableEnded?: boolean;
  destroyed?: boolean;
  on(name: string, listener: (chunk: Uint8Array) => void): unknown;
  /** A host or an in-process call may give the body whole. */
  body?: unknown;
  rawBody?: unknown;
  [RAW_BODY]?: unknown;
}

interface KnownEvent {
  req: Request | NodeRequest;
  url?: URL;
  web?: { request?: Request };
  _requestBody?: unknown;
}

function isWebRequest(request: Request | NodeRequest): request is Request {
  return typeof request.headers.get === "function";
}

export function headerOf(event: RouteEvent, name: string): string {
  const { req } = event as KnownEvent;
  return String((isWebRequest(req) ? req.headers.get(name) : req.headers[name]) ?? "");
}

/** The query as it was sent, without its `?`. */
export function searchOf(event: RouteEvent): string {
  const { req, url } = event as KnownEvent;
  // Not `event.path`: h3 1 decodes that, and an escaped "?" in an id would start the query.
  return /\?([^#]*)/.exec(url?.search ?? req.url ?? "")?.[1] ?? "";
}

function cutOff(): Refusal {
  return new Refusal(400, "The request was cut off before its end.");
}

function alreadyRead(): Error {
  const advice = "Let earlier code read event.req.clone(), or call readShapeBody there too.";
  return new Error(at("readShapeBody", "other code has read the body, and has not kept it.", advice));
}

async function readWebStream(stream: ReadableStream<Uint8Array>, maxBytes: number): Promise<Blob> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    while (size <= maxBytes) {
      const { done, value } = await reader.read();
      if (done) break;
      size += value.byteLength;
      chunks.push(value);
    }
  } catch {
    throw cutOff();
  } finally {
    // Not cancelled: that may close the connection before the refusal is sent.
    reader.releaseLock();
  }
  checkSize(size, maxBytes);
  return new Blob(chunks as BlobPart[]);
}

/** What comes after the limit is dropped as it comes, so the sender can finish and read the refusal. */
async function readNodeStream(request: NodeRequest, maxBytes: number): Promise<Blob> {
  if (request.readableEnded) throw alreadyRead();
  if (request.destroyed) throw cutOff();
  const chunks: Uint8Array[] = [];
  let size = 0;
  await new Promise<unknown>((resolve, reject) => {
    request.on("data", (chunk) => {
      size += chunk.byteLength;
      if (size > maxBytes) resolve(undefined);
      else chunks.push(chunk);
    });
    request.on("end", resolve);
    request.on("error", () => reject(cutOff()));
  });
  checkSize(size, maxBytes);
  return new Blob(chunks as BlobPart[]);
}

/** A body that h3 1 has in memory, in any of the forms that its hosts give one. */
function readGiven(body: unknown, maxBytes: number): Promise<Blob> {
  if (body instanceof ReadableStream) return readWebStream(body as ReadableStream<Uint8Array>, maxBytes);
  return new Response(isPlain(body) || Array.isArray(body) ? JSON.stringify(body) : (body as BodyInit)).blob();
}

async function readFromH3v1(event: KnownEvent, request: NodeRequest, maxBytes: number): Promise<Blob> {
  const given = await (event._requestBody ||
    event.web?.request?.body ||
    request[RAW_BODY] ||
    request.rawBody ||
    request.body);
  if (given) return readGiven(given, maxBytes);
  const hasBody = Number(request.headers["content-length"]) > 0 || !!request.headers["transfer-encoding"];
  // HTTP/2 needs neither header. A request that was made in this process has no stream behind it.
  const isStream = !("__unenv__" in request) && (hasBody || ":method" in request.headers);
  if (!isStream) return new Blob();
  const body = await readNodeStream(request, maxBytes);
  // So that `readBody` still works.
  request[RAW_BODY] = body.arrayBuffer().then((buffer) => new Uint8Array(buffer));
  return body;
}

async function read(event: KnownEvent, maxBytes: number): Promise<Blob> {
  const { req } = event;
  if (!isWebRequest(req)) return readFromH3v1(event, req, maxBytes);
  if (req.bodyUsed) throw alreadyRead();
  return req.body ? readWebStream(req.body, maxBytes) : new Blob();
}

/** The request's body. It can be asked for again, as by a middleware and then the route. */
export async function bodyOf(event: RouteEvent, maxBytes: number): Promise<Blob> {
  checkSize(Number(headerOf(event, "content-length")), maxBytes);
  // Kept on the request: h3 1 gives `event.fetch` the caller's context.
  const holder = event.req as { [BYTES]?: Promise<Blob> };
  holder[BYTES] ??= read(event as KnownEvent, maxBytes);
  const body = await holder[BYTES];
  checkSize(body.size, maxBytes);
  return body;
}
