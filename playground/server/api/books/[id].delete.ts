export default defineEventHandler((event) => {
  const { books } = useShop(event);
  books.splice(books.indexOf(findBook(event)), 1);
  return null;
});
