export default defineEventHandler((event) => {
  const { q = "", page = 1, size = 8 } = getQuery(event);
  const isFound = searchFor(String(q));
  const isWanted = filterOf(event, "id");
  const isWantedAuthor = filterOf(event, "authorId");
  const found = useShop(event).books.filter(
    ({ id, title, authorId }) =>
      isWanted(id) && isWantedAuthor(authorId) && isFound(`${title} ${findAuthor(event, authorId).name}`),
  );
  const end = Number(page) * Number(size);
  return { data: found.slice(end - Number(size), end), total: found.length };
});
