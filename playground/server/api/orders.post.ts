const wantedShape = lineShape.pick({ id: true, quantity: true }).array().min(1);

/** The browser says which books, and how many. Their titles and prices are the catalogue's. */
export default defineWriteHandler(async (event, shop): Promise<Order> => {
  const copies = new Map<Book, number>();
  for (const { id, quantity } of validate(wantedShape, await readBody(event))) {
    const book = shop.books.find((book) => book.id === id);
    if (!book) throw createError({ status: 409, message: "A book in the cart is no longer in the catalogue." });
    copies.set(book, (copies.get(book) ?? 0) + quantity);
  }
  for (const [{ title, stock }, quantity] of copies) {
    if (stock < quantity)
      throw createError({ status: 409, message: `${title}: ${stock} in stock, ${quantity} in the cart.` });
  }

  const sales = [...copies];
  for (const [book, quantity] of sales) sell(shop, book, quantity);
  return {
    id: ++shop.lastOrder,
    lines: sales.map(([{ id, title }, quantity]) => ({ id, title, quantity })),
    total: sales.reduce((sum, [{ price }, quantity]) => sum + price * quantity, 0),
    placedAt: new Date(),
  };
});
