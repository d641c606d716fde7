/** The tokens of JSON. A string that is cut short and a comma that nothing follows are none. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|true|false|null|,(?!\s*[\]}])|[\s:[\]{}]/gy;

/** What other languages write for a value. Any other text may be private, and messages reach the page. */
const FOREIGN_VALUE = /^-?(?:NaN|Infinity|inf|undefined|None|True|False)\b/i;

/** Says where a text stops being JSON. Engines give no position for a stray word, and quote the text around it. */
export function describeJsonFault(text: string, refusal: string): string {
  const limit = Number(/at position (\d+)/.exec(refusal)?.[1] ?? text.length);
  let position = 0;
  let previous = "";
  let key: string | undefined;
  for (const [token] of text.slice(0, limit).matchAll(TOKEN)) {
    position += token.length;
    if (token === ":") key = previous;
    else if (token.trim()) previous = token;
  }

  const lines = text.slice(0, position).split("\n");
  const place = `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
  const afterKey = key ? `, after the key ${key.slice(0, 40)}` : "";
  const [value] = FOREIGN_VALUE.exec(text.slice(position)) ?? [];
  return value
    ? `is not valid JSON: it has ${value} at ${place}${afterKey}.`
    : `is cut short or not valid JSON at ${place}${afterKey}.`;
}
