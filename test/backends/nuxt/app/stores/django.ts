const unwrap = { list: "results" };

const ticketShape = shape((f) => ({
  slug: f.string().min(1).meta({ identifier: true }),
  title: f.string().min(1),
  status: f.enum(["open", "closed"]),
  description: f.string(),
  labels: f.array(f.number()).default([]),
  updatedAt: f.date().meta({ alias: "updated_at", readonly: true }),
}));

export const djangoTickets = createResource({
  name: "djangoTickets",
  url: "/api/projects/:project/tickets/",
  shape: ticketShape,
  listShape: shape.pick(ticketShape, { slug: true, title: true, status: true, updatedAt: true }),
  perParent: true,
  version: "updatedAt",
  optimistic: true,
  unwrap,
  paging: { kind: "page", size: 3, sizeParam: "page_size", total: "count", next: "next" },
});

export const djangoProjects = createResource({
  name: "djangoProjects",
  url: "/api/projects/",
  shape: shape((f) => ({ slug: f.string().meta({ identifier: true }), name: f.string() })),
  unwrap,
});

export const djangoLabels = createResource({
  name: "djangoLabels",
  url: "/api/labels/",
  shape: shape((f) => ({ id: f.number(), name: f.string() })),
  unwrap,
});
