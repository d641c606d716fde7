const SALE_EVERY_MS = 1500;

function sellAnyBook(shop: Shop) {
  const inStock = shop.books.filter(({ stock }) => stock > 0);
  // Of two books, the customer takes the more popular one.
  const [book] = [0, 1]
    .flatMap(() => inStock[Math.floor(Math.random() * inStock.length)] ?? [])
    .sort((a, b) => b.sold - a.sold);
  if (book) sell(shop, book, Math.min(book.stock, 1 + Math.floor(Math.random() * 3)));
}

/** A colleague who sells books while the session says so, and a browser is there to see it. */
export function runSecondTill(shop: Shop) {
  clearInterval(shop.tillTimer);
  if (!shop.session.secondTill) return;
  shop.tillTimer = setInterval(() => shop.listeners.size && sellAnyBook(shop), SALE_EVERY_MS).unref();
}
