export default defineEventHandler((event) => useShop(event).session);
