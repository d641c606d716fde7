const drf = {
  unwrap: { list: "results" },
  paging: { kind: "page", size: 200, sizeParam: "page_size", total: "count", next: "next" },
  batch: (field: string, values: readonly unknown[]) => ({ [`${field}__in`]: values.join() }),
  optimistic: true,
} as const;

const named = shape((f) => ({ id: f.number(), name: f.string() }));

export const deskUsers = createResource({ ...drf, name: "deskUsers", url: "/desk/users/", shape: named });
export const deskLabels = createResource({ ...drf, name: "deskLabels", url: "/desk/labels/", shape: named });

export const deskTickets = createResource({
  ...drf,
  name: "deskTickets",
  url: "/desk/tickets/",
  shape: shape((f) => ({
    id: f.number(),
    title: f.string(),
    assignee: f.number().nullable(),
    labels: f.array(f.number()),
  })),
  paging: { ...drf.paging, size: 50 },
});

export const deskComments = createResource({
  ...drf,
  name: "deskComments",
  url: "/desk/comments/",
  shape: shape((f) => ({ id: f.number(), ticket: f.number(), author: f.number(), text: f.string() })),
});
