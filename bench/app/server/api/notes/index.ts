export default defineEventHandler((event) => notesOf(event));
