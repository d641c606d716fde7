export default defineEventHandler(async (event) => {
  const shop = useShop(event);
  const book = validateBook(event, { ...(await readBody(event)), id: ++shop.lastId });
  shop.books.unshift(book);
  setResponseStatus(event, 201);
  return book;
});
