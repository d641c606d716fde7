export default defineEventHandler((event) => findBook(event));
