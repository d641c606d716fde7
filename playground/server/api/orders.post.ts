export default defineEventHandler(async (event) => {
  const lines = validate(lineShape.array().min(1), await readBody(event));
  const shop = useShop(event);
  const sales = lines.map(({ id, title, quantity }) => {
    const book = shop.books.find((book) => book.id === id);
    if (!book || book.stock < quantity)
      throw createError({ status: 409, message: `${title}: ${book?.stock ?? 0} in stock, ${quantity} in the cart.` });
    return { book, quantity };
  });

  for (const { book, quantity } of sales) sell(shop, book, quantity);
  return {
    id: ++shop.lastOrder,
    total: lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0),
    placedAt: new Date(),
  };
});
