export default defineEventHandler((event) => {
  const cover = useShop(event).covers.get(getRouterParam(event, "id")!);
  if (!cover) throw createError({ status: 404, message: "There is no such cover." });
  // A new cover gets a new URL.
  const headers = { "cache-control": "private, max-age=86400, immutable", "x-content-type-options": "nosniff" };
  return new Response(cover, { headers });
});
