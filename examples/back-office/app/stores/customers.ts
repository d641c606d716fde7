export const customers = createResource({
  name: "customers",
  url: "/customers",
  shape: customerShape,
  unwrap: { list: "rows" },
  paging: { kind: "page", size: 10, total: "count" },
  batch: (field, values) => ({ [field]: values }),
  routes: { update: false, replace: false, delete: false },
});
