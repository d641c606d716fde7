import { z } from "zod";

const choice = z.enum(["a", "b", "c"]);
const file = z.union([z.file(), z.string().min(1)]);

const KINDS = {
  text: z.string(),
  number: z.number(),
  checkbox: z.boolean(),
  radio: choice,
  select: z.number(),
  several: z.array(choice),
  date: z.date().meta({ format: "date" }),
  datetime: z.date(),
  time: z.iso.time(),
  textarea: z.string().min(1),
  file,
  files: z.array(file),
};

const fields = Object.entries(KINDS).flatMap(([kind, field]) => [
  [`required_${kind}`, field instanceof z.ZodString || field instanceof z.ZodArray ? field.min(1) : field],
  [`optional_${kind}`, field.optional()],
  [`nullable_${kind}`, field.nullable()],
]);

export const samples = createResource({
  name: "samples",
  url: "/api/samples/",
  shape: shape({ id: z.number().meta({ readonly: true }), ...Object.fromEntries(fields) }),
});

export const orders = createResource({
  name: "orders",
  url: "/api/orders/",
  shape: shape((f) => ({
    id: f.number().meta({ readonly: true }),
    address: f.object({ zipCode: f.string().meta({ alias: "zip_code" }) }),
    lines: f.array(f.object({ title: f.string(), count: f.number() })),
    receipt: file.nullish(),
  })),
  request: { multipart: multipartAs("django") },
});

export const albums = createResource({
  name: "albums",
  url: "/api/collections/albums/records",
  shape: shape((f) => ({
    id: f.string().meta({ readonly: true }),
    title: f.string().min(1),
    notes: f.string(),
    tags: f.array(f.enum(["city", "sea"])),
    place: f.object({ name: f.string() }),
    cover: f.union([z.file(), f.string()]).nullable(),
    photos: f.array(file),
  })),
  request: { multipart: multipartAs("json") },
});
