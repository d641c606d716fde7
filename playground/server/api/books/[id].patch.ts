export default defineWriteHandler(async (event, shop) => {
  const changes = await readBookBody(event);
  const book = findBook(event);
  checkRevision(event, book);
  const edited = validateBook(shop, { ...book, ...changes, id: book.id, sold: book.sold });
  return change(shop, "books", book, withStoredCover(shop, edited));
});
