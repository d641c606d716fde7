// The stores and the API check their data with the same shapes.
import { shape, type ShapeInfer } from "nuxt-shapestore/runtime";
import { z } from "zod";

export const SHELVES = ["Novels", "Adventure", "Gothic", "Mystery", "Window"] as const;
export type Shelf = (typeof SHELVES)[number];

export const VISITORS = ["Front desk", "Stockroom"] as const;
export type Visitor = (typeof VISITORS)[number];

export const COVER_TYPES = ["image/png", "image/jpeg", "image/webp"];
const coverFile = z
  .file()
  .mime(COVER_TYPES, "Choose a PNG, JPEG or WebP image.")
  .max(2_000_000, "Choose an image of 2 MB at most.");

export const authorShape = shape((f) => ({
  id: f.number().meta({ identifier: true, readonly: true }),
  name: f.string().min(1, "Name the author.").max(80, "Use 80 characters at most."),
  revision: f.number().meta({ readonly: true }),
}));
export type Author = ShapeInfer<typeof authorShape>;

export const bookShape = shape((f) => ({
  id: f.number().meta({ identifier: true, readonly: true }),
  title: f.string().min(1, "Give the book a title.").max(80, "Use 80 characters at most."),
  authorId: f.number("Choose the author."),
  year: f.number("Enter a year.").int("Enter a whole year.").max(1930, "We sell classics: 1930 or earlier."),
  shelf: f.enum(SHELVES),
  price: f
    .number("Enter a price.")
    .positive("The price must be above zero.")
    .max(999, "The price must be 999 or less.")
    .refine((price) => Number(price.toFixed(2)) === price, "Use whole pence."),
  stock: f.number("Enter a count.").int("Count whole copies.").min(0, "The stock cannot be negative."),
  /** A reply has the image's URL, and a body has the file. */
  cover: f.union([coverFile, f.string()]).nullable(),
  sold: f.number().meta({ readonly: true }),
  /** It grows with each write, so a late reply or event never replaces a newer one. */
  revision: f.number().meta({ readonly: true }),
}));
export type Book = ShapeInfer<typeof bookShape>;
export type BookWithAuthor = Book & { author: Author | null };

/** A line of the cart. Its title and price are only for a book that cannot be loaded: else the book's own show. */
export const lineShape = shape((f) => ({
  ...shape.pick(bookShape, { id: true, title: true, shelf: true, price: true }).shape,
  author: f.string(),
  quantity: f.number().int().positive(),
}));
export type Line = ShapeInfer<typeof lineShape>;

export const orderShape = shape((f) => ({
  id: f.number(),
  lines: f.array(shape.pick(lineShape, { id: true, title: true, quantity: true })),
  total: f.number(),
  // The API sends it as text, and the store holds a Date.
  placedAt: f.date(),
}));
export type Order = ShapeInfer<typeof orderShape>;

export const sessionShape = shape((f) => ({
  visitor: f.enum(VISITORS),
  /** Milliseconds. */
  latency: f.number().min(0).max(3000),
  /** Per cent. */
  failureRate: f.number().min(0).max(100),
  /** The browser listens for changes. */
  live: f.boolean(),
  /** A colleague is selling books. */
  secondTill: f.boolean(),
}));
export type Session = ShapeInfer<typeof sessionShape>;
