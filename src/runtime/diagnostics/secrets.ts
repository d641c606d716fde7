/** What stands in the place of a secret. */
export const HIDDEN = "[hidden]";

/** A shorter secret is also an everyday word or number, so it counts only as a word of its own. */
const DISTINCT_LENGTH = 8;

/** A shorter one counts only where it is the whole text. */
const WORD_LENGTH = 4;

/** Messages cut long values short. This much of a credential's beginning gives it away. */
const BEGINNING_LENGTH = 16;

/** A longer secret is searched for by this much of it, to keep the pattern small. */
const LONGEST_PATTERN = 256;

const CREDENTIAL_NAME = /auth|cookie|token|key|secret|session|passw|credential|signature|[cx]srf|jwt/i;

/** Whether a header's name says that its value is a credential. */
export function isCredential(name: string): boolean {
  return CREDENTIAL_NAME.test(name) && !/idempotency/i.test(name);
}

/** The same for a query's parameter. It is narrower, since a query may well have `author` or `key`. */
export function isCredentialParam(name: string): boolean {
  return /token|secret|passw|api.?key|signature|jwt/i.test(name);
}

function orNothing(read: () => string): string[] {
  try {
    return [read()];
  } catch {
    return [];
  }
}

/** A header's value, and the parts of it that an API may quote alone. */
export function partsOfHeader(name: string, value: string): string[] {
  if (name.toLowerCase() === "cookie") {
    const pairs = value.split(";").map((pair) => pair.trim());
    const values = pairs.map((pair) => pair.slice(pair.indexOf("=") + 1).replace(/^"|"$/g, ""));
    const decoded = values.flatMap((text) => orNothing(() => decodeURIComponent(text)));
    // Short cookies are settings, such as `theme=dark`.
    return [...pairs, ...values, ...decoded].filter((text) => text.length >= DISTINCT_LENGTH);
  }
  const [, scheme, token] = /^(\w+) +(\S+)$/.exec(value.trim()) ?? [];
  if (!token) return [value.trim()];
  const login = scheme!.toLowerCase() === "basic" ? orNothing(() => atob(token)) : [];
  return [value.trim(), token, ...login, ...login.map((text) => text.slice(text.indexOf(":") + 1))];
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** The ways in which a server may write a text that it echoes. */
function spellings(text: string): string[] {
  if (text.length < DISTINCT_LENGTH) return [text];
  const json = JSON.stringify(text).slice(1, -1);
  return [
    text,
    json,
    json.replaceAll("/", "\\/"),
    text.replace(/[&<>"']/g, (character) => ENTITIES[character]!),
    new URLSearchParams({ "": text }).toString().slice(1),
    ...orNothing(() => encodeURIComponent(text)),
    ...orNothing(() => btoa(text).replace(/=+$/, "")),
  ];
}

function escapePattern(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

function patternOf(secret: string): string {
  const pattern = escapePattern(secret);
  if (secret.length < WORD_LENGTH) return `^${pattern}$`;
  return secret.length < DISTINCT_LENGTH ? `(?<![a-z\\d])${pattern}(?![a-z\\d])` : pattern;
}

/** A secret whose signs may each be escaped, in any way that a URL, HTML or JSON has. */
function escapedPatternOf(secret: string): string {
  const escape = String.raw`%[\da-f]{2}|&#?\w+;|\\u[\da-f]{4}`;
  return secret.replace(/[^a-z\d]/gi, (sign) => String.raw`(?:${escape}|\\?${escapePattern(sign)})`);
}

function commonLength(text: string, secret: string): number {
  let length = 0;
  while (length < secret.length && text[length]?.toLowerCase() === secret[length]!.toLowerCase()) length++;
  return length;
}

interface Secrets {
  credentials: Iterable<string>;
  /** Hosts and URLs. They count only in full, since a public one may begin in the same way. */
  places: Iterable<string>;
}

/** Returns a function that replaces each secret in a text, in any case and any usual encoding. */
export function createHider(secrets: Secrets): (text: string) => string {
  const given = [...new Set(secrets.credentials)].filter(Boolean);
  const credentials = [...new Set(given.flatMap(spellings))];
  const places = [...secrets.places].filter(Boolean).flatMap(spellings);
  const beginnings = [...credentials.map((text) => text.slice(0, BEGINNING_LENGTH)), ...places];
  if (!beginnings.length) return (text) => text;
  const longestFirst = [...new Set(beginnings)].sort((a, b) => b.length - a.length);
  const withSigns = given.filter((text) => text.length >= DISTINCT_LENGTH && /[^a-z\d]/i.test(text));
  const escaped = withSigns.map((text) => escapedPatternOf(text.slice(0, LONGEST_PATTERN)));
  const pattern = new RegExp(
    [...escaped.sort((a, b) => b.length - a.length), ...longestFirst.map(patternOf)].join("|"),
    "gi",
  );

  return (text) => {
    let shown = "";
    let position = 0;
    for (const { 0: found, index } of text.matchAll(pattern)) {
      const rest = text.slice(index);
      const length = Math.max(found.length, ...credentials.map((secret) => commonLength(rest, secret)));
      if (index >= position) shown += text.slice(position, index) + HIDDEN;
      position = Math.max(position, index + length);
    }
    return shown + text.slice(position);
  };
}
