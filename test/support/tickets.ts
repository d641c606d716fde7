import { createResource, shape } from "nuxt-shapestore/runtime";
import { restApi, type RestOptions } from "./rest";

export const ticketShape = shape((f) => ({
  id: f.number(),
  title: f.string(),
  status: f.string(),
  labels: f.array(f.string()).default([]),
}));

export const lightShape = shape.pick(ticketShape, { id: true, title: true, status: true });

export const ticket = (id: number, fields = {}) => ({
  id,
  title: `Ticket ${id}`,
  status: "open",
  labels: ["bug", "ui"],
  ...fields,
});

export const ticketResource = (options = {}) =>
  createResource({ name: "tickets", url: "/tickets", shape: ticketShape, ...options });

/** A server whose lists leave out `labels`. */
export const ticketApi = (rows = [ticket(1), ticket(2)], options: RestOptions = {}) =>
  restApi(rows, { list: (found) => found.map(({ labels: _, ...row }) => row), ...options });
