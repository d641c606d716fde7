export default defineEventHandler((event) => {
  const { q = "", page = 1, size = 8 } = getQuery(event);
  const text = String(q).trim().toLowerCase();
  const isWantedAuthor = filterOf(event, "authorId");
  const found = useShop(event).books.filter(
    ({ title, authorId }) =>
      isWantedAuthor(authorId) && `${title} ${findAuthor(event, authorId).name}`.toLowerCase().includes(text),
  );
  const end = Number(page) * Number(size);
  return { data: found.slice(end - Number(size), end), total: found.length };
});
