import { createSelectSchema } from "drizzle-zod";
import { z } from "zod";
import { customersTable, invoicesTable, linesTable, organisationsTable } from "../tables";

// The stores and the routes both use these. A `readonly` field is neither sent by the one, nor read by the other.

export const customerShape = createSelectSchema(customersTable, {
  id: (id) => id.meta({ readonly: true }),
  name: (name) => name.min(1).max(100),
  email: () => z.email(),
}).omit({ organisationId: true });

const lineShape = createSelectSchema(linesTable, {
  // A new line has no id until it is saved.
  id: (id) => id.optional(),
  text: (text) => text.min(1).max(200),
  count: (count) => count.min(1).max(10_000),
  price: z.number().min(0).max(1_000_000).multipleOf(0.01),
}).omit({ invoiceId: true, position: true });

export const invoiceListShape = createSelectSchema(invoicesTable, {
  id: (id) => id.meta({ readonly: true }),
  number: (number) => number.meta({ readonly: true }),
  status: (status) => status.meta({ readonly: true }),
  total: z.number().meta({ readonly: true }),
  revision: (revision) => revision.meta({ readonly: true }),
  dueOn: (day) => day.meta({ format: "date" }),
  tags: z.array(z.string().min(1).max(30)).max(10),
  note: (note) => note.max(1000),
}).omit({ organisationId: true });

export const invoiceShape = invoiceListShape.extend({
  lines: z.array(lineShape).min(1, "Add at least one line.").max(100),
});

export const customerFilters = z.object({
  q: z.string().max(100).default(""),
});

export const invoiceFilters = z.object({
  q: z.string().max(100).default(""),
  status: invoiceShape.shape.status.nullish(),
});

export const settingsShape = createSelectSchema(organisationsTable, {
  name: (name) => name.min(1).max(100),
  paymentDays: (days) => days.min(0).max(365),
  footer: (footer) => footer.max(500),
}).pick({ name: true, paymentDays: true, footer: true });

const figure = z.object({ count: z.number(), sum: z.number() });
export const summaryShape = z.object({ draft: figure, sent: figure, paid: figure });

export const credentialsShape = z.object({ email: z.email(), password: z.string().min(1).max(200) });
