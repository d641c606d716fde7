// The stores and the API check their data with the same shapes.
import { shape, type ShapeInfer } from "nuxt-shapestore/runtime";

export const SHELVES = ["Novels", "Adventure", "Gothic", "Mystery", "Window"] as const;
export type Shelf = (typeof SHELVES)[number];

export const VISITORS = ["Front desk", "Stockroom"] as const;
export type Visitor = (typeof VISITORS)[number];

export const bookShape = shape((f) => ({
  id: f.number().meta({ identifier: true, readonly: true }),
  title: f.string().min(1, "Give the book a title.").max(80, "Use 80 characters at most."),
  author: f.string().min(1, "Name the author.").max(80, "Use 80 characters at most."),
  year: f.number("Enter a year.").int("Enter a whole year.").max(1930, "We sell classics: 1930 or earlier."),
  shelf: f.enum(SHELVES),
  price: f
    .number("Enter a price.")
    .positive("The price must be above zero.")
    .max(999, "The price must be 999 or less."),
  stock: f.number("Enter a count.").int("Count whole copies.").min(0, "The stock cannot be negative."),
}));
export type Book = ShapeInfer<typeof bookShape>;

export const lineShape = shape((f) => ({
  ...shape.pick(bookShape, { id: true, title: true, author: true, shelf: true, price: true }).shape,
  quantity: f.number().int().positive(),
}));
export type Line = ShapeInfer<typeof lineShape>;

export const sessionShape = shape((f) => ({
  visitor: f.enum(VISITORS),
  /** Milliseconds. */
  latency: f.number().min(0).max(3000),
  /** Per cent. */
  failureRate: f.number().min(0).max(100),
}));
export type Session = ShapeInfer<typeof sessionShape>;
