export default defineEventHandler((event) => notesOf(event)[Number(getRouterParam(event, "id"))]);
