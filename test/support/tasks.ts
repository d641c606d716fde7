import { shape } from "nuxt-shapestore/runtime";

export const taskShape = shape((f) => ({
  id: f.number(),
  title: f.string(),
  status: f.string(),
  note: f.string().optional(),
  labels: f.array(f.string()).default([]),
}));

export const task = (id = 1, fields = {}) => ({ id, title: `Task ${id}`, status: "open", labels: ["a"], ...fields });
