export default defineEventHandler((event) => {
  const { q = "", page = 1, size = 8 } = getQuery(event);
  const text = String(q).trim().toLowerCase();
  const found = useShop(event).books.filter(({ title, author }) => `${title} ${author}`.toLowerCase().includes(text));
  const end = Number(page) * Number(size);
  return { data: found.slice(end - Number(size), end), total: found.length };
});
