export default defineWriteHandler((event, shop) => {
  const book = findBook(event);
  checkRevision(event, book);
  shop.books.splice(shop.books.indexOf(book), 1);
  publish(shop, { store: "books", type: "delete", id: book.id });
  return null;
});
