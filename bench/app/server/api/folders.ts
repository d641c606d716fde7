export default defineEventHandler((event) =>
  String(getQuery(event).ids)
    .split(",")
    .map((id) => ({ id: Number(id), name: `Folder ${id} of ${getCookie(event, "visitor")}.` })),
);
