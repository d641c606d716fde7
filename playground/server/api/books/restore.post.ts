export default defineEventHandler((event) => {
  const shop = useShop(event);
  shop.revision++;
  shop.books = seedBooks(shop.session.visitor, shop.revision);
  shop.authors = seedAuthors(shop.revision);
  shop.covers.clear();
  publish(shop, { type: "invalidate" });
  return null;
});
