export default defineEventHandler(async (event) => {
  const shop = useShop(event);
  const changes = validate(sessionShape.omit({ visitor: true }).partial(), await readBody(event));
  shop.owed = 0;
  Object.assign(shop.session, changes);
  runSecondTill(shop);
  return shop.session;
});
