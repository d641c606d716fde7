export default defineEventHandler(async (event) => {
  const changes = await readBody(event);
  const book = findBook(event);
  return Object.assign(book, validateBook(event, { ...book, ...changes, id: book.id }));
});
