// app/stores/talks.ts
export const talkShape = shape((f) => ({
  id: f.number().meta({ readonly: true }),
  title: f.string().min(1),
  level: f.enum(["beginner", "expert"]),
  seats: f.number().nullable(),
  day: f.date().meta({ format: "date" }),
}));

export type Talk = ShapeInfer<typeof talkShape>;

export const talks = createResource({
  name: "talks",
  url: "/api/talks/",
  shape: talkShape,
  unwrap: { list: "results" },
  paging: { kind: "page", size: 5, sizeParam: "page_size", total: "count" },
});
