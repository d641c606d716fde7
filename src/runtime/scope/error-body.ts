import { type Fields, filterFields, isList, isPlain, mapFields } from "../data/fields";

/** All that a page may hold of a 5xx body. Names are compared in lower case, without `_` and `-`. */
const ALLOWED = [
  "message",
  "title",
  "detail",
  "reason",
  "error",
  "errors",
  "data",
  "code",
  "errorcode",
  "type",
  "status",
  "statuscode",
  "statusmessage",
  "retryafter",
  "requestid",
  "traceid",
];

/** A field with one of these words in its name marks a debug page, whose message is the exception's own. */
const DEBUG_WORD = /^(?:(?:stack|back)?traces?|stack|traceback|frames|exceptions?|exc|debug|file|line|sql\w*|errno)$/;

/** A message for a user is one short line. */
const MAX_MESSAGE_LENGTH = 500;

const TRACES = ["stack", "stacktrace", "backtrace", "trace", "traces", "traceback", "exception"];

function plainName(key: string): string {
  return key.toLowerCase().replace(/[_-]/g, "");
}

function isDebugField(key: string): boolean {
  const words = key.split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  return words.at(-1) !== "id" && words.some((word) => DEBUG_WORD.test(word));
}

function isDebugPage(value: unknown): boolean {
  if (isList(value)) return value.some(isDebugPage);
  return isPlain(value) && Object.entries(value).some(([key, item]) => isDebugField(key) || isDebugPage(item));
}

function allowedPart(value: unknown): unknown {
  if (typeof value === "string") {
    return value.length > MAX_MESSAGE_LENGTH || value.trim().includes("\n") ? undefined : value;
  }
  if (isList(value)) return value.map(allowedPart).filter((item) => item !== undefined);
  if (!isPlain(value)) return value && typeof value === "object" ? undefined : value;
  const allowed = filterFields(value, (_, key) => ALLOWED.includes(plainName(key)));
  return filterFields(mapFields(allowed, allowedPart), (item) => item !== undefined);
}

/** A request as a server or an HTTP client dumps it. A form's field of the same name has messages instead. */
function isRequestDump(name: string, value: unknown): boolean {
  if (!isPlain(value)) return false;
  if (name === "headers") return true;
  return (name === "request" || name === "config") && (isPlain(value.headers) || typeof value.url === "string");
}

function withoutDebugFields(value: unknown): unknown {
  if (isList(value)) return value.map(withoutDebugFields);
  if (!isPlain(value)) return value;
  const hasTrace = Object.keys(value).some((key) => TRACES.includes(plainName(key)));
  const kept: Fields = filterFields(value, (item, key) => {
    const name = plainName(key);
    const isPartOfTrace = TRACES.includes(name) || (hasTrace && (name === "file" || name === "line"));
    return !isPartOfTrace && !isRequestDump(name, item);
  });
  return mapFields(kept, withoutDebugFields);
}

/** What a page may hold of an error's body. A 4xx is addressed to the user; a 5xx may be addressed to a developer. */
export function bodyForPage(status: number | undefined, body: unknown): unknown {
  if ((status ?? 500) >= 500 && typeof body !== "object") return;
  if ((status ?? 0) < 500) return withoutDebugFields(body);
  return isDebugPage(body) ? undefined : allowedPart(body);
}
