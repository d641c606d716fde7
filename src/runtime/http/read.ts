import { EXPLAINS } from "../diagnostics/environment";
import { messageOf, withAdvice } from "../diagnostics/errors";
import { describeJsonFault } from "./json-fault";

export interface ReadOptions {
  /** Refuses a larger reply, counted after decompression. Default: 64 MB. */
  maxResponseBytes?: number;
  /** Replaces `JSON.parse` and its checks. */
  parseResponse?: (text: string) => unknown;
}

/** The reply arrived but cannot be used, so a repeat would not help. */
export class Unreadable extends Error {}

const MAX_DEPTH = 256;

/** The tokens of JSON that may hold digits. A string is matched whole, so that its digits count as no number. */
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|[\d.e+-]+/gi;

async function readBytes(response: Response, limit: number): Promise<Uint8Array<ArrayBuffer>> {
  const reader = response.body?.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  while (reader) {
    const { value: chunk } = await reader.read();
    if (!chunk) break;
    size += chunk.length;
    if (size > limit) {
      void reader.cancel().catch(() => {});
      throw new Unreadable(
        withAdvice(`is over ${limit} bytes.`, EXPLAINS && "Ask for less, or raise maxResponseBytes."),
      );
    }
    chunks.push(chunk);
  }
  return chunks.length === 1 ? chunks[0]! : new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** `Response.text()` reads everything as UTF-8, and turns what is not into replacement characters. */
function decodeText(bytes: Uint8Array, type: string): string {
  const marks: Record<string, string> = { "239,187": "utf-8", "255,254": "utf-16le", "254,255": "utf-16be" };
  const charset = marks[bytes.subarray(0, 2).join()] ?? /charset="?([\w-]+)/.exec(type)?.[1] ?? "utf-8";
  // Some servers call everything Latin-1, and real Latin-1 with an accent is next to never valid UTF-8.
  const mayBeUtf8 = /8859-1$|1252|ascii|latin1|utf8/.test(charset);
  for (const label of mayBeUtf8 ? ["utf-8", charset] : [charset]) {
    try {
      const text = new TextDecoder(label, { fatal: true }).decode(bytes);
      // UTF-16 and UTF-32 without a mark are valid UTF-8, full of zero bytes.
      if (!text.slice(0, 4).includes("\0")) return text;
    } catch {
      // Reported below.
    }
  }
  throw new Unreadable(
    withAdvice(`is not in the encoding ${charset}.`, EXPLAINS && "Declare its charset in Content-Type."),
  );
}

/** Refuses what would overflow the stack later, and reports whether any number may have lost digits. */
function inspect(value: Record<string, unknown> | unknown[], depth: number): boolean {
  if (depth > MAX_DEPTH) {
    throw new Unreadable(withAdvice(`is nested over ${MAX_DEPTH} deep.`, EXPLAINS && "Send flatter data."));
  }
  let large = false;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) large = isLarge(value[index], depth) || large;
  } else for (const key in value) large = isLarge(value[key], depth) || large;
  return large;
}

/** Apart from `inspect`, so that the engine inlines it for the many values that are no objects. */
function isLarge(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return typeof value === "object" && !!value && inspect(value as unknown[], depth + 1);
}

/** True for a number beyond the safe integers that loses digits as it is read, however it is spelt. */
function isRounded(token: string): boolean {
  const size = Math.abs(+token);
  // From here on JavaScript itself writes an exponent: such a number is a measurement, and never was exact.
  const isMeasurement = size >= 1e21 && /e/i.test(token);
  const digits = token.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
  return size > Number.MAX_SAFE_INTEGER && !isMeasurement && digits !== String(size).replace(/0+$/, "");
}

function parseJson(text: string, declared: boolean): unknown {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (cause) {
    if (!declared) return text;
    const fault = EXPLAINS ? describeJsonFault(text, messageOf(cause)) : "is cut short or not valid JSON.";
    const problem = /^\s*</.test(text) ? "is HTML, not JSON." : fault;
    throw new Unreadable(withAdvice(problem, EXPLAINS && "Check the URL and the server."), { cause });
  }
  if (isLarge(data, 0)) {
    for (const [token] of text.matchAll(STRING_OR_NUMBER)) {
      if (isRounded(token)) {
        const advice = EXPLAINS && "Send it as a string, to a bigint field.";
        throw new Unreadable(withAdvice(`has the number ${token}, too large to be exact.`, advice));
      }
    }
  }
  return data;
}

/** JSON where it is declared or looks like it, else text, else a Blob; `undefined` for an empty body. */
export async function readBody(response: Response, options: ReadOptions): Promise<unknown> {
  const bytes = await readBytes(response, options.maxResponseBytes ?? 64 * 1024 * 1024);
  const type = response.headers.get("content-type")?.toLowerCase() ?? "";
  if (!bytes.length) return;
  if (type && !/^text\/|json|[/+]xml|javascript/.test(type)) return new Blob([bytes], { type });

  const text = decodeText(bytes, type);
  if (!/\S/.test(text)) return;
  try {
    if (options.parseResponse) return await options.parseResponse(text);
  } catch (cause) {
    throw new Unreadable(`parseResponse refused: ${messageOf(cause)}`, { cause });
  }
  const declared = /[/+]json/.test(type);
  return declared || /^\s*[[{]/.test(text) ? parseJson(text, declared) : text;
}
