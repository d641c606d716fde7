export default defineEventHandler((event) => {
  const book = findBook(event);
  const { from, to } = getRouterParams(event);
  if (book.shelf !== from) throw createError({ status: 409, message: `It is on the ${book.shelf} shelf by now.` });
  return change(useShop(event), "books", book, { shelf: validate(bookShape.shape.shelf, to) });
});
