import type { H3Event } from "h3";
import type { ZodType } from "zod";

/** `useStoreForm` shows each of these issues at its field. */
function refuse(issues: { path: PropertyKey[]; message: string }[]) {
  return createError({ status: 422, message: issues[0]?.message, data: { issues } });
}

export function validate<Value>(schema: ZodType<Value>, value: unknown): Value {
  const { success, data, error } = schema.safeParse(value);
  if (!success) throw refuse(error.issues);
  return data;
}

/** Adds the rule that no shape can check, since only the server has all the books. */
export function validateBook(event: H3Event, value: unknown): Book {
  const book = validate(bookShape, value);
  const plain = (title: string) => title.trim().toLowerCase();
  if (useShop(event).books.some(({ id, title }) => id !== book.id && plain(title) === plain(book.title)))
    throw refuse([{ path: ["title"], message: "The catalogue has this title already." }]);
  return book;
}
