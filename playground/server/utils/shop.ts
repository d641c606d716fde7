import type { H3Event } from "h3";

/** All that the API knows of one visitor. It lasts until the server stops. */
interface Shop {
  session: Session;
  books: Book[];
  lastId: number;
  lastOrder: number;
  /** The failures that are due, in per cent of one. */
  owed: number;
}

const shops = new Map<Visitor, Shop>();

export function shopOf(visitor: Visitor): Shop {
  const shop = shops.get(visitor) ?? {
    session: { visitor, latency: 300, failureRate: 0 },
    books: seedBooks(visitor),
    lastId: 100,
    lastOrder: 1000,
    owed: 0,
  };
  shops.set(visitor, shop);
  return shop;
}

export function useShop(event: H3Event): Shop {
  return shopOf(VISITORS.find((visitor) => visitor === getCookie(event, "visitor")) ?? "Front desk");
}

export function findBook(event: H3Event, id = Number(getRouterParam(event, "id"))): Book {
  const book = useShop(event).books.find((book) => book.id === id);
  if (!book) throw createError({ status: 404, message: "This book is not in the catalogue." });
  return book;
}
