import { locking, offline, type StoreExtension } from "nuxt-shapestore/runtime";

const invoiceShape = shape((f) => ({
  id: f.number().meta({ readonly: true }),
  customer: f.string().min(1),
  note: f.string(),
  revision: f.number().meta({ readonly: true }),
  lines: f.array(
    f.object({
      id: f.number().meta({ readonly: true }),
      title: f.string().min(1),
      count: f.int().min(1),
      price: f.string(),
    }),
  ),
}));

const invoicesAt = (name: string, api: string, ...extensions: StoreExtension[]) =>
  createResource({
    name: `${name}Invoices`,
    url: `/billing/${api}/invoices/`,
    shape: invoiceShape,
    extensions: [locking("etag"), ...extensions],
  });

export const billing = {
  plain: invoicesAt("plain", "plain"),
  weak: invoicesAt("weak", "weak"),
  hidden: invoicesAt("hidden", "hidden"),
  queued: invoicesAt("queued", "plain", offline()),
};
