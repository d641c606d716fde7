export default defineWriteHandler(async (event, shop) => {
  const changes = await readBody(event);
  const author = findAuthor(event);
  return change(shop, "authors", author, validateAuthor(shop, { ...author, ...changes, id: author.id }));
});
