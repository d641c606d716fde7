const unwrap = { list: "items" };

const ticketShape = shape((f) => ({
  id: f.string().meta({ identifier: true, readonly: true }),
  project: f.string(),
  slug: f.string().min(1),
  title: f.string().min(1),
  status: f.enum(["open", "closed"]),
  description: f.string(),
  labels: f.array(f.string()).default([]),
  updatedAt: f.date().meta({ alias: "updated", readonly: true }),
}));

export const pocketbaseTickets = createResource({
  name: "pocketbaseTickets",
  url: "/api/collections/tickets/records",
  shape: ticketShape,
  listShape: shape.pick(ticketShape, { id: true, slug: true, title: true, status: true, updatedAt: true }),
  routes: { list: { query: { fields: "id,slug,title,status,updated", sort: "title" } } },
  version: "updatedAt",
  optimistic: true,
  unwrap,
  paging: { kind: "page", size: 3, sizeParam: "perPage", total: "totalItems" },
});

export const pocketbaseProjects = createResource({
  name: "pocketbaseProjects",
  url: "/api/collections/projects/records",
  shape: shape((f) => ({ id: f.string(), name: f.string() })),
  unwrap,
});

export const pocketbaseLabels = createResource({
  name: "pocketbaseLabels",
  url: "/api/collections/labels/records",
  shape: shape((f) => ({ id: f.string(), name: f.string() })),
  unwrap,
});
