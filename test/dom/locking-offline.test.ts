import { createStoreScope, offline, useOfflineQueue } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import { invoice, invoiceShape, line } from "../support/invoices";
import { editLocked, KINDS, lockedInvoices, lockingApi } from "../support/locking";

const params = { id: 1 };

function memoryStorage() {
  const items = new Map();
  return {
    items,
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => void items.set(key, text),
    removeItem: (key) => void items.delete(key),
  };
}

function network() {
  const state = { onLine: true };
  vi.stubGlobal("navigator", state);
  onTestFinished(() => void vi.unstubAllGlobals());
  return state;
}

async function editQueued(kind, options = {}) {
  const net = network();
  const storage = memoryStorage();
  const extensions = [offline({ storage, idempotencyHeader: "Idempotency-Key" })];
  const shown = await editLocked(kind, { extensions, use: () => ({ queue: useOfflineQueue() }), ...options });
  const { api, invoices, queue } = shown;

  function reconnect() {
    net.onLine = true;
    return queue.flush();
  }
  /** Closes the page, and opens one that has loaded no row. */
  async function reload() {
    shown.unmount();
    api.scope.dispose();
    net.onLine = true;
    const scope = createStoreScope({ action: { endpoint: api.url } });
    onTestFinished(() => scope.dispose());
    const next = scope.run(() => (void invoices.model.rows.value, useOfflineQueue()));
    await next.flush();
    return next;
  }
  const writes = () => api.requests.filter(({ method }) => method !== "GET");
  const keys = () => writes().map(({ headers }) => headers["idempotency-key"]);
  const statuses = () => queue.writes.value.map(({ status }) => status);
  return { ...shown, net, storage, reconnect, reload, writes, keys, statuses };
}

const losingReply = (request, work) => (work(), request.res.destroy());

describe.each(Object.keys(KINDS))("a queued write under locking by %s", (kind) => {
  it.each(["reconnect", "reload"])("is merged with a newer row after a %s, and so are those behind it", async (how) => {
    const shown = await editQueued(kind);
    const { api, form, net } = shown;
    net.onLine = false;
    form.rowsOf("lines").add({ title: "New", count: 1 });
    for (const count of [2, 3]) {
      form.values.title = `Mine ${count} `;
      form.values.lines[2].count = count;
      await form.submit();
    }
    api.theyEdit((row) => Object.assign(row, { note: "Theirs", lines: [line(2), line(3)] }));
    const queue = (await shown[how]()) ?? shown.queue;
    const lines = [line(2), line(3), line(101, { title: "New", count: 3 })];
    expect([api.rows[0], queue.writes.value]).toEqual([
      invoice(1, { title: "Mine 3", note: "Theirs", lines, revision: 4 }),
      [],
    ]);
  });

  it.each([
    ["mine", "Mine"],
    ["theirs", "Theirs"],
  ])("fails with its conflicts, whatever a retry does, until it is resolved for %s", async (side, title) => {
    const { api, net, update, reload } = await editQueued(kind);
    net.onLine = false;
    await update({ title: "Mine", note: "My note" });
    api.theyEdit((row) => (row.title = "Theirs"));
    const { writes, retry, resolve } = await reload();
    await retry(writes.value[0].id);
    const conflicts = [{ path: "title", base: "Invoice 1", mine: "Mine", theirs: "Theirs" }];
    expect([writes.value[0].status, writes.value[0].error.conflicts, api.rows[0].revision]).toEqual([
      "failed",
      conflicts,
      2,
    ]);
    await resolve(writes.value[0].id, side);
    expect([writes.value, api.rows[0]]).toEqual([[], invoice(1, { title, note: "My note", revision: 3 })]);
  });

  it("gives a form its conflicts when the network is there", async () => {
    const { api, form, statuses } = await editQueued(kind);
    form.values.title = "Mine";
    api.theyEdit((row) => (row.title = "Theirs"));
    await form.submit();
    expect([form.status.value, form.conflicts.value.length, statuses()]).toEqual(["invalid", 1, []]);
  });

  it("does not delete a row that has changed", async () => {
    const { api, net, queue, call, update, reconnect, statuses } = await editQueued(kind);
    net.onLine = false;
    await update({ title: "Mine" });
    await call("delete");
    api.theyEdit((row) => (row.note = "Paid"));
    await reconnect();
    expect([statuses(), api.rows.length]).toEqual([["failed"], 2]);
    await queue.resolve(queue.writes.value[0].id, "mine");
    expect([statuses(), api.rows.length]).toEqual([[], 1]);
  });

  it("is saved once when its reply was lost", async () => {
    const { api, update, reconnect, statuses } = await editQueued(kind);
    api.onWrite(losingReply);
    await update({ lines: [line(1), { title: "New", count: 1 }] });
    await reconnect();
    expect([statuses(), api.rows[0].lines]).toEqual([[], [line(1), line(101, { title: "New" })]]);
  });

  it("is unsure when its reply was lost, and someone has changed its value since", async () => {
    const { api, update, reconnect, statuses } = await editQueued(kind);
    api.onWrite(losingReply);
    await update({ title: "Mine" });
    api.theyEdit((row) => (row.title = "Theirs"));
    await reconnect();
    expect([statuses(), api.rows[0].title]).toEqual([["unsure"], "Theirs"]);
  });
});

it("repeats a request with its key, and gives a merged one a new key", async () => {
  const { api, update, reconnect, keys, writes } = await editQueued("etag");
  api.onWrite((request) => request.res.destroy());
  await update({ title: "Mine" });
  api.theyEdit((row) => (row.note = "Theirs"));
  await reconnect();
  const [first, repeated, merged] = keys();
  expect(writes().map(({ headers }) => headers["if-match"])).toEqual(['"r1"', '"r1"', '"r2"']);
  expect([repeated === first, merged === first, api.rows[0].title]).toEqual([true, false, "Mine"]);
});

it("keeps a write queued, with its key, after a 409 that is about the key", async () => {
  const { api, update, reconnect, keys, statuses } = await editQueued("version");
  api.onWrite((request) => request.json({ detail: "This Idempotency-Key is in use." }, 409));
  await update({ title: "Mine" });
  expect([statuses(), api.takeMethods()]).toEqual([["queued"], ["PATCH"]]);
  await reconnect();
  expect([statuses(), new Set(keys()).size]).toEqual([[], 1]);
});

it("sends an entry that was stored without a base as it is", async () => {
  const { api, net, storage, update, reload, writes } = await editQueued("reload");
  net.onLine = false;
  await update({ title: "Mine" });
  for (const [key, text] of storage.items)
    storage.items.set(key, JSON.stringify({ ...JSON.parse(text), base: undefined }));
  api.theyEdit((row) => (row.title = "Theirs"));
  await reload();
  expect([api.rows[0].title, writes()[0].body]).toEqual(["Mine", { title: "Mine" }]);
});

it("compares dates and bigints after a reload as it did before", async () => {
  const more = { revision: z.number(), due: z.date().optional(), cents: z.bigint().optional() };
  const shown = await editQueued("version", { shape: z.object({ ...invoiceShape.shape, ...more }) });
  const { api, net, item, update, reload } = shown;
  api.theyEdit((row) => Object.assign(row, { due: "2027-01-01T00:00:00.000Z", cents: "9007199254740993" }));
  await item.refresh();
  net.onLine = false;
  await update({ due: new Date("2027-02-02"), cents: 1n });
  api.theyEdit((row) => (row.due = "2027-03-03T00:00:00.000Z"));
  const { writes } = await reload();
  const [base, mine, theirs] = ["2027-01-01", "2027-02-02", "2027-03-03"].map((day) => new Date(day));
  expect(writes.value[0].error.conflicts).toEqual([{ path: "due", base, mine, theirs }]);
});

it("goes on showing the nested readonly fields that a queued write does not send", async () => {
  const lines = z.array(
    invoiceShape.shape.lines.element.extend({ total: z.number().optional().meta({ readonly: true }) }),
  );
  const shape = z.object({ ...invoiceShape.shape, revision: z.number(), lines });
  const { api, net, item, form, queue } = await editQueued("version", { shape });
  api.theyEdit((row) => (row.lines = [line(1, { total: 7 })]));
  await item.refresh();
  net.onLine = false;
  form.values.lines[0].count = 2;
  await form.submit();
  expect(queue.writes.value[0].body.lines).toEqual([line(1, { count: 2 })]);
  expect(item.row.value.lines).toEqual([line(1, { count: 2, total: 7 })]);
});

describe("without locking, a repeated write with the app's own If-Match that gets 412", () => {
  async function repeat(between, withStore = true) {
    network();
    const api = await lockingApi("etag");
    const options = { storage: memoryStorage() };
    const invoices = lockedInvoices("etag", { extensions: [offline(options)], isLocked: false });
    api.onWrite(losingReply);
    const call = { params, body: { title: "Mine" }, headers: { "If-Match": '"r1"' } };
    await api.scope.run(() => invoices.action.update(call));
    between(api);
    const scope = withStore ? api.scope : (api.scope.dispose(), createStoreScope({ action: { endpoint: api.url } }));
    onTestFinished(() => scope.dispose());
    const { writes, flush } = scope.run(() => useOfflineQueue(options));
    await flush();
    return writes.value.map(({ status }) => status);
  }

  it.each([true, false])("is done when the row has its values (with its store: %s)", async (withStore) => {
    expect(await repeat((api) => api.theyEdit((row) => (row.note = "Theirs")), withStore)).toEqual([]);
  });

  it.each([true, false])("is unsure when it has not (with its store: %s)", async (withStore) => {
    expect(await repeat((api) => api.theyEdit((row) => (row.title = "Theirs")), withStore)).toEqual(["unsure"]);
  });
});
