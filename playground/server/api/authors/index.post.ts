export default defineWriteHandler(async (event, shop) => {
  const author = validateAuthor(shop, { ...(await readBody(event)), id: ++shop.lastId, revision: 0 });
  shop.authors.push(author);
  setResponseStatus(event, 201);
  return change(shop, "authors", author);
});
