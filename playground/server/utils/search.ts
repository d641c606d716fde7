/** Leaves out what people do not type: capitals, accents and curly apostrophes. */
function simplify(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .replaceAll("’", "'")
    .toLowerCase();
}

/** The test for a search. A text passes when it has each of the words. */
export function searchFor(search: string): (text: string) => boolean {
  const words = simplify(search).split(/\s+/);
  return (text) => words.every((word) => simplify(text).includes(word));
}
