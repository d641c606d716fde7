export default defineEventHandler((event) => {
  const { books } = useShop(event);
  return Object.fromEntries(SHELVES.map((shelf) => [shelf, books.filter((book) => book.shelf === shelf)]));
});
