import { locking } from "nuxt-shapestore/runtime";
import { z } from "zod";

export const invoices = createResource({
  name: "invoices",
  url: "/invoices",
  shape: invoiceShape,
  listShape: invoiceListShape,
  unwrap: { list: "rows" },
  paging: { kind: "page", size: 10, total: "count" },
  listMeta: z.object({ sum: z.number() }),
  version: "revision",
  extensions: [locking("version")],
  routes: { replace: false },
  invalidates: [summary.action.load],
  action: ({ api }) => ({
    send: api.post({ url: "/invoices/:id/send" }, { model: "rows", mode: "patch" }),
    pay: api.post({ url: "/invoices/:id/pay" }, { model: "rows", mode: "patch" }),
    duplicate: api.post({ url: "/invoices/:id/duplicate" }, { model: "rows", mode: "add" }),
  }),
});
