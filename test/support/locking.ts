import { createResource, locking, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { z } from "zod";
import { testScope } from "./books";
import { invoice, invoiceKeeper, invoiceShape } from "./invoices";
import { onScreen, settled } from "./screen";
import { serve } from "./server";

export const KINDS = {
  etag: "etag",
  version: "version",
  reload: "reload",
  function: (row) => ({ query: { seen: row.revision } }),
};

/** An API of invoices that refuses a write which names another revision than the row's, in the way of `kind`. */
export async function lockingApi(kind, { tagOf = (row) => `"r${row.revision}"`, matches, reply = (row) => row } = {}) {
  const rows = [invoice(1, { revision: 1 }), invoice(2, { revision: 1 })];
  const keep = invoiceKeeper();
  /** Each runs once, on the next write. It may answer in the server's place, or wrap `answer`. */
  const onWrite = [];

  function refusalOf({ headers, body, query }, row) {
    const tag = headers["if-match"];
    if (kind === "etag" && !tag) return 428;
    if (kind === "etag") return !(matches ? matches(tag, row) : tag === tagOf(row)) && 412;
    if (kind === "version") return body?.revision !== row.revision && 409;
    return kind === "function" && query.get("seen") !== String(row.revision) && 409;
  }

  function work(request) {
    const { method, path, body } = request;
    const at = rows.findIndex(({ id }) => path === `/invoices/${id}`);
    const tagged = () => (tagOf(rows[at]) ? { etag: tagOf(rows[at]) } : {});
    if (method === "POST") return [rows[rows.push(keep({ ...body, id: rows.length + 1, revision: 1 })) - 1], 201];
    if (path === "/invoices") return [rows, 200];
    if (at < 0) return [{}, 404];
    if (method === "GET") return [rows[at], 200, tagged()];
    const refusal = refusalOf(request, rows[at]);
    if (refusal) return [{ detail: "The row has changed." }, refusal];
    if (method === "DELETE") return [void rows.splice(at, 1), 204];
    const { id, revision } = rows[at];
    rows[at] = keep({ ...(method === "PATCH" && rows[at]), ...body, id, revision: revision + 1 });
    return reply(rows[at]) ? [reply(rows[at]), 200, tagged()] : [undefined, 204];
  }

  const server = await serve(async (request) => {
    const hook = request.method === "GET" ? undefined : onWrite.shift();
    await hook?.(request, () => work(request));
    if (!request.res.headersSent && !request.res.destroyed) request.json(...work(request));
  });
  let taken = 0;
  return {
    url: server.url,
    rows,
    requests: server.requests,
    scope: testScope({ action: { endpoint: server.url } }),
    onWrite: (hook) => void onWrite.push(hook),
    takeMethods: () => server.requests.slice(taken, (taken = server.requests.length)).map(({ method }) => method),
    /** Someone else's write to the first invoice. */
    theyEdit(change) {
      change(rows[0]);
      rows[0].revision++;
    },
  };
}

export function lockedInvoices(kind, { merge, isLocked = true, extensions = [], ...options } = {}) {
  return createResource({
    name: "invoices",
    url: "/invoices",
    shape: z.object({ ...invoiceShape.shape, revision: z.number().meta({ readonly: true }) }),
    version: kind === "version" ? "revision" : undefined,
    extensions: [...(isLocked ? [locking(KINDS[kind], { merge })] : []), ...extensions],
    ...options,
  });
}

/** A mounted form on the first invoice, and plain calls for it. */
export async function editLocked(kind, { action = "update", server, use = () => ({}), ...options } = {}) {
  const api = await lockingApi(kind, server);
  const invoices = lockedInvoices(kind, options);
  const params = { id: 1 };
  const shown = onScreen(api.scope, () => {
    const item = useResourceItem(invoices, 1);
    const form = useStoreForm(invoices, action, { initial: item.row, params });
    return { item, form, ...use(form) };
  });
  await settled(shown.item);
  api.takeMethods();
  const call = (name, more) => api.scope.run(() => invoices.action[name]({ params, ...more }));
  return { ...shown, api, invoices, call, update: (body) => call("update", { body }) };
}
