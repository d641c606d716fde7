/** A link is a URL in angle brackets, then parameters up to the next comma that is not in quotes. */
const LINK = /<([^>]*)>((?:"(?:[^"\\]|\\.)*"|[^,"])*)/g;
const PARAMETER = /;\s*([^\s;=]+)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*)))?/g;

/** By RFC 8288, the first parameter of a name counts. */
function parameterOf(parameters: string, wanted: string): string {
  const [, , quoted, bare] =
    [...parameters.matchAll(PARAMETER)].find(([, name]) => name!.toLowerCase() === wanted) ?? [];
  return quoted ?? bare ?? "";
}

/** The URL of the next page in the `Link` header of the reply to `page`. */
export function nextLink(header: string, page: URL): string | undefined {
  for (const [, url, parameters] of header.matchAll(LINK)) {
    const isNext = parameterOf(parameters!, "rel").toLowerCase().split(/\s+/).includes("next");
    // With an anchor, a link may say what comes after something else.
    const anchor = parameterOf(parameters!, "anchor");
    const isAboutPage = !anchor || (URL.canParse(anchor, page) && new URL(anchor, page).href === page.href);
    if (isNext && isAboutPage) return url!.trim();
  }
}
