import type { H3Event } from "h3";

const NUMBERS = ["authorId", "year", "price", "stock"];

/** A body with a cover comes as multipart, where every other field is text. */
export async function readBookBody(event: H3Event): Promise<object> {
  if (!getHeader(event, "content-type")?.startsWith("multipart/")) return readBody(event);
  const fields: Record<string, unknown> = {};
  (await readFormData(event)).forEach((value, name) => (fields[name] = NUMBERS.includes(name) ? Number(value) : value));
  return fields;
}

/** The test for a filter like `?id=3,5,8`. Every value passes when the query has none. */
export function filterOf(event: H3Event, name: string): (value: number) => boolean {
  const wanted = getQuery(event)[name]?.toString().split(",").map(Number);
  return (value) => !wanted || wanted.includes(value);
}
