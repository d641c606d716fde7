import type { H3Event } from "h3";
import type { RealtimeEvent } from "nuxt-shapestore/runtime";

export function publish(shop: Shop, event: RealtimeEvent) {
  for (const listener of shop.listeners) listener(event);
}

/** Changes a row, gives it the next revision, and tells every connected browser. */
export function change<Row extends Book | Author>(
  shop: Shop,
  store: "books" | "authors",
  row: Row,
  changes?: Partial<Row>,
): Row {
  Object.assign(row, changes, { revision: ++shop.revision });
  publish(shop, { store, type: "upsert", row });
  return row;
}

/** Refuses a write that was made on another revision of the book. `locking` then loads it, and merges or asks. */
export function checkRevision(event: H3Event, book: Book) {
  const seen = getHeader(event, "if-match");
  if (seen && seen !== `"${book.revision}"`) throw createError({ status: 412, message: "This book has changed." });
}

export function sell(shop: Shop, book: Book, copies: number) {
  change(shop, "books", book, { stock: book.stock - copies, sold: book.sold + copies });
}

/** A write that may be sent twice. A repeat of one that has succeeded gets its reply, and changes nothing. */
export function defineWriteHandler(write: (event: H3Event, shop: Shop) => unknown) {
  return defineEventHandler((event) => {
    const shop = useShop(event);
    const key = getHeader(event, "idempotency-key");
    if (!key) return write(event, shop);
    if (!shop.replies.has(key)) {
      const reply = Promise.resolve(write(event, shop)).then(structuredClone);
      shop.replies.set(key, reply);
      // A refused write has changed nothing, so its key may be used again.
      reply.catch(() => shop.replies.delete(key));
    }
    return shop.replies.get(key);
  });
}
