import type { ZodType } from "zod";
import type { Fields } from "../data/fields";
import { fromText } from "./from-text";
import { bodyOf, headerOf, type RouteEvent, searchOf } from "./incoming";
import { checkParts, checkSize, checkStructure, MAX_DEPTH, MAX_JSON_BYTES, MAX_MULTIPART_BYTES } from "./limits";
import { Refusal } from "./refusal";
import { pairsOfQuery, type SentPair, treeOf } from "./sent-fields";
import { basesIn, wireLayersOf, wireNamesIn } from "./wire-schemas";

// What a request holds, as JSON with files in it, and within the limits. The schema has not judged it yet.

interface ContentOptions {
  partial?: boolean;
  maxBytes?: number;
  maxDepth?: number;
}

const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;
const MULTIPART_TYPE = /^multipart\/form-data\s*(?:;|$)/i;

function wrongType(): Refusal {
  return new Refusal(415, "Send the body as application/json in UTF-8, or as multipart/form-data.");
}

function checkEncoding(event: RouteEvent, type: string): void {
  const charset = /;\s*charset="?([\w-]+)/i.exec(type)?.[1];
  if (charset && !/^(?:utf-?8|us-ascii)$/i.test(charset)) throw wrongType();
  const encoding = headerOf(event, "content-encoding");
  if (encoding && encoding.toLowerCase() !== "identity") throw new Refusal(415, "Send the body without compression.");
}

async function parseJson(body: Blob): Promise<unknown> {
  const bytes = await body.arrayBuffer();
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    throw new Refusal(400, "The body is not valid JSON.");
  }
}

async function parseMultipart(body: Blob, type: string, maxText: number): Promise<SentPair[]> {
  const boundary = /;\s*boundary="?([^";]+)/i.exec(type)?.[1];
  // Counted before the parser spends its time on them.
  if (boundary) checkParts((await body.text()).split(`--${boundary}`).length - 2);
  const response = new Response(body, { headers: { "content-type": type } });
  const parts = await response.formData().catch(() => {
    throw new Refusal(400, "The body is not valid multipart/form-data.");
  });
  // A file input in which nothing was chosen sends a file without a name or a byte.
  const given = [...parts].filter(([, value]) => typeof value === "string" || value.name || value.size);
  // The room that multipart has beyond JSON's is for files: a long text can cost the schema seconds.
  const textLength = given.reduce((sum, [, value]) => sum + (typeof value === "string" ? value.length : 0), 0);
  checkSize(textLength, maxText);
  return given.map(([name, value]) => [name, { value }]);
}

function readPairs(pairs: SentPair[], schema: ZodType, options: ContentOptions): Fields {
  const { partial, maxBytes, maxDepth = MAX_DEPTH } = options;
  const known = wireNamesIn(basesIn(wireLayersOf(schema)));
  const fields = fromText(treeOf(pairs, known, maxDepth), schema, partial);
  // A value may have been JSON.
  checkStructure(fields, maxDepth, maxBytes);
  return fields;
}

export function queryContent(event: RouteEvent, schema: ZodType, options: ContentOptions): Fields {
  return readPairs(pairsOfQuery(searchOf(event)), schema, options);
}

/** Nothing for a request without a body. */
export async function bodyContent(event: RouteEvent, schema: ZodType, options: ContentOptions): Promise<unknown> {
  const declared = headerOf(event, "content-type");
  if (declared && !JSON_TYPE.test(declared) && !MULTIPART_TYPE.test(declared)) throw wrongType();
  checkEncoding(event, declared);

  const { maxBytes = MULTIPART_TYPE.test(declared) ? MAX_MULTIPART_BYTES : MAX_JSON_BYTES } = options;
  const body = await bodyOf(event, maxBytes);
  if (!body.size) return undefined;
  if (MULTIPART_TYPE.test(declared)) {
    const pairs = await parseMultipart(body, declared, options.maxBytes ?? MAX_JSON_BYTES);
    return readPairs(pairs, schema, options);
  }
  // Another site's page can send a body without a type, with the visitor's cookies.
  if (!declared) throw wrongType();
  const json = await parseJson(body);
  checkStructure(json, options.maxDepth ?? MAX_DEPTH, maxBytes);
  return json;
}
