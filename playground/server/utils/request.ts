import type { H3Event } from "h3";

/** The fields of a book that the request has, from JSON or, with a cover, from multipart. */
export async function readBookBody(event: H3Event) {
  const fields = await readShapeBody(event, bookShape, { partial: true });
  if (fields.cover instanceof File && !(await isImage(fields.cover)))
    throw refuse([{ path: ["cover"], message: NOT_AN_IMAGE }]);
  return fields;
}

/** The test for a filter like `?id=3,5,8`. Every value passes when the query has none. */
export function filterOf(event: H3Event, name: string): (value: number) => boolean {
  const wanted = getQuery(event)[name]?.toString().split(",").map(Number);
  return (value) => !wanted || wanted.includes(value);
}
