/** The anchors of Python, Ruby and Java. JavaScript would read them as letters. */
const ANCHORS: Record<string, string> = { "\\A": "^", "\\Z": "$", "\\z": "$" };

/** What JavaScript would take without complaint, and read in another way. */
const FOREIGN = /\[:\w+:\]|\\[hHRQEGXKae]|&&\[/;

function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** A document's pattern in JavaScript's dialect. Nothing where it has no equal there. */
export function readPattern(given: string): RegExp | undefined {
  const [, slashed, slashedFlags] = /^\/(\^.*\$)\/([is]*)$/s.exec(given) ?? [];
  const [, inlineFlags, rest] = /^\(\?([is]+)\)(.*)/s.exec(given) ?? [];
  const flags = slashedFlags ?? inlineFlags ?? "";
  const source = (slashed ?? rest ?? given)
    .replace(/\\./gs, (escape) => ANCHORS[escape] ?? escape)
    .replaceAll("(?P<", "(?<");
  const withoutBackslashes = source.replaceAll("\\\\", "");
  if (FOREIGN.test(withoutBackslashes)) return;
  const needsUnicode = /\\[pPu]\{|[\u{10000}-\u{10FFFF}]/u.test(withoutBackslashes);
  return compile(source, needsUnicode ? `${flags}u` : flags);
}
