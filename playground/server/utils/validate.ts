import type { ZodType } from "zod";

/** `useStoreForm` shows each of these issues at its field. */
export function refuse(issues: { path: PropertyKey[]; message: string }[]) {
  return createError({ status: 422, message: issues[0]?.message, data: { issues } });
}

export function validate<Value>(schema: ZodType<Value>, value: unknown): Value {
  const { success, data, error } = schema.safeParse(value);
  if (!success) throw refuse(error.issues);
  return data;
}

const isSameText = (a: string, b: string) => a.trim().toLowerCase() === b.trim().toLowerCase();

/** Adds the rules that no shape can check, since only the server has all the rows. */
export function validateBook({ books, authors }: Shop, value: unknown): Book {
  const book = validate(bookShape, value);
  if (books.some(({ id, title }) => id !== book.id && isSameText(title, book.title)))
    throw refuse([{ path: ["title"], message: "The catalogue has this title already." }]);
  if (!authors.some(({ id }) => id === book.authorId))
    throw refuse([{ path: ["authorId"], message: "This author is not in the catalogue." }]);
  if (typeof book.cover === "string" && book.cover !== books.find(({ id }) => id === book.id)?.cover)
    throw refuse([{ path: ["cover"], message: "Upload the cover as a file." }]);
  return book;
}

export function validateAuthor({ authors }: Shop, value: unknown): Author {
  const author = validate(authorShape, value);
  if (authors.some(({ id, name }) => id !== author.id && isSameText(name, author.name)))
    throw refuse([{ path: ["name"], message: "The catalogue has this author already." }]);
  return author;
}
