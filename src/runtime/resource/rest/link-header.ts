/** A link is a URL in angle brackets, then parameters up to the next comma that is not in quotes. */
const LINK = /<([^>]*)>((?:"(?:[^"\\]|\\.)*"|[^,"])*)/g;
const PARAMETER = /;\s*([^\s;=]+)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*)))?/g;

/** The URL of the next page in a `Link` header. By RFC 8288, the first `rel` counts, and it may hold several names. */
export function nextLink(header: string): string | undefined {
  for (const [, url, parameters] of header.matchAll(LINK)) {
    const [, , quoted, bare] =
      [...parameters!.matchAll(PARAMETER)].find(([, name]) => name!.toLowerCase() === "rel") ?? [];
    if ((quoted ?? bare ?? "").toLowerCase().split(/\s+/).includes("next")) return url;
  }
}
