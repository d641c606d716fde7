export default defineWriteHandler(async (event, shop) => {
  const fields = { cover: null, ...(await readBookBody(event)), id: ++shop.lastId, sold: 0, revision: 0 };
  const book = withStoredCover(shop, validateBook(shop, fields));
  shop.books.unshift(book);
  setResponseStatus(event, 201);
  return change(shop, "books", book);
});
