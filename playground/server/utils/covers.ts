/** Keeps an uploaded cover, and gives the book its URL. */
export function withStoredCover(shop: Shop, book: Book): Book {
  if (!(book.cover instanceof File)) return book;
  const id = crypto.randomUUID();
  shop.covers.set(id, book.cover);
  return { ...book, cover: `/covers/${id}` };
}
