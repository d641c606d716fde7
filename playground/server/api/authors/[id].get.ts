export default defineEventHandler((event) => findAuthor(event));
