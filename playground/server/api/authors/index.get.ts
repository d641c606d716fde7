export default defineEventHandler((event) => {
  const isWanted = filterOf(event, "id");
  return useShop(event).authors.filter(({ id }) => isWanted(id));
});
