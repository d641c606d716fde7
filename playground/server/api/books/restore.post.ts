export default defineEventHandler((event) => {
  const shop = useShop(event);
  shop.books = seedBooks(shop.session.visitor);
  return null;
});
