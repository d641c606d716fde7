import type { H3Event } from "h3";
import type { RealtimeEvent } from "nuxt-shapestore/runtime";

/** All that the API knows of one visitor. It lasts until the server stops. */
export interface Shop {
  session: Session;
  books: Book[];
  authors: Author[];
  covers: Map<string, File>;
  /** The browsers that are connected to the event stream. */
  listeners: Set<(event: RealtimeEvent) => void>;
  /** What each write has answered, by its idempotency key. */
  replies: Map<string, Promise<unknown>>;
  tillTimer?: NodeJS.Timeout;
  revision: number;
  lastId: number;
  lastOrder: number;
  /** The failures that are due, in per cent of one. */
  owed: number;
}

const shops = new Map<Visitor, Shop>();

export function shopOf(visitor: Visitor): Shop {
  // From the clock, so that a restarted server's rows are newer than those in an open page.
  const revision = Date.now();
  const shop: Shop = shops.get(visitor) ?? {
    session: { visitor, latency: 300, failureRate: 0, live: true, secondTill: false },
    books: seedBooks(visitor, revision),
    authors: seedAuthors(revision),
    covers: new Map(),
    listeners: new Set(),
    replies: new Map(),
    revision,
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

export function findAuthor(event: H3Event, id = Number(getRouterParam(event, "id"))): Author {
  const author = useShop(event).authors.find((author) => author.id === id);
  if (!author) throw createError({ status: 404, message: "This author is not in the catalogue." });
  return author;
}
