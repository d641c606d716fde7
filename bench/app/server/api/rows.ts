export default defineEventHandler((event) =>
  Array.from({ length: Number(getQuery(event).count ?? process.env.ROWS ?? 100) }, (_, id) => ({
    id,
    title: `Book number ${id}.`,
    author: `Author ${id % 97}`,
    price: id % 50,
    inStock: id % 3 > 0,
  })),
);
