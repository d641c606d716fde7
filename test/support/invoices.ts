import { createResource, shape, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { ref } from "vue";
import { z } from "zod";
import { restApi } from "./rest";
import { onScreen, settled } from "./screen";

export const lineShape = z.object({ id: z.number().optional(), title: z.string(), count: z.number().min(1) });
export const invoiceShape = shape({
  id: z.number().meta({ readonly: true }),
  title: z.string().min(1),
  note: z.string(),
  address: z.object({ city: z.string(), zip: z.string() }),
  tags: z.array(z.string()),
  lines: z.array(lineShape),
});

export const line = (id, more = {}) => ({ id, title: `Line ${id}`, count: 1, ...more });
export const invoice = (id, more = {}) => ({
  id,
  title: `Invoice ${id}`,
  note: "",
  address: { city: "Porto", zip: "4000" },
  tags: ["a"],
  lines: [line(1), line(2)],
  ...more,
});

/** What a server does to an invoice: it trims the title, and gives each new line an id. */
export function invoiceKeeper() {
  let lastLineId = 100;
  return (row) => ({
    ...row,
    title: row.title.trim(),
    lines: row.lines.map((item) => ({ ...item, id: item.id ?? ++lastLineId })),
  });
}

/** A mounted form on the invoice that `id` names. `use` runs in the same setup. */
export async function editInvoice({ action = "update", resource = {}, server = {}, use = (_) => {}, ...options } = {}) {
  const api = await restApi([invoice(1), invoice(2)], { save: invoiceKeeper(), ...server });
  const invoices = createResource({ name: "invoices", url: "/invoices", shape: invoiceShape, ...resource });
  const id = ref(1);
  const { item, form, unmount } = onScreen(api.scope, () => {
    const item = useResourceItem(invoices, id);
    const form = useStoreForm(invoices, action, { initial: item.row, params: () => ({ id: id.value }), ...options });
    use(form);
    return { item, form };
  });
  await settled(item);
  api.takeLog();

  /** Someone else changes the row, and the page hears of it. */
  async function theyEdit(change) {
    change(api.rows[id.value - 1]);
    await item.refresh();
    await settled(item);
  }
  const bodies = () => api.requests.filter(({ method }) => method !== "GET").map(({ body }) => body);
  return { api, invoices, id, item, form, unmount, theyEdit, bodies };
}
