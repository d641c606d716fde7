import { createResource, shape, useResourceItem, useResourceList, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { nextTick, watch } from "vue";
import { z } from "zod";
import { testScope } from "../support/books";
import { restApi, withRest } from "../support/rest";
import { onScreen, settled } from "../support/screen";
import { lightShape, ticket, ticketApi, ticketResource, ticketShape } from "../support/tickets";

const params = { id: 1 };

function showEditor(api, tickets, action = "update") {
  return onScreen(api.scope, () => {
    const item = useResourceItem(tickets, 1);
    return { item, form: useStoreForm(tickets, action, { initial: item.row, params }) };
  });
}

describe.each([
  ["without listShape", {}],
  ["with staleTime", { staleTime: 60_000 }],
  ["with listShape", { listShape: lightShape }],
])("%s", (_, options) => {
  const tickets = ticketResource(options);

  it("keeps a row's details through a light list, and saves one more label beside the others", async () => {
    const api = await ticketApi();
    const { item, form } = showEditor(api, tickets);
    await settled(item);
    api.rows[0].title = "Newer";
    await tickets.action.list();
    await nextTick();
    expect(item.row.value).toEqual(ticket(1, { title: "Newer" }));
    form.values.labels.push("new");
    await form.submit();
    expect(api.rows[0].labels).toEqual(["bug", "ui", "new"]);
  });

  it.each(["get", "list"])("keeps them when a get and a later list overlap, and the %s lands last", async (last) => {
    const api = await ticketApi();
    api.hold();
    const [get, list] = api.scope.run(() => [tickets.action.get({ params }), tickets.action.list()]);
    const held = { get: await api.next(/tickets\/1/), list: await api.next(/tickets$/) };
    held.get.apply();
    api.rows[0].title = "Newer";
    for (const name of last === "get" ? ["list", "get"] : ["get", "list"]) {
      held[name].answer();
      await { get, list }[name];
    }
    expect(api.scope.run(() => tickets.view.current.value)).toEqual(ticket(1, { title: "Newer" }));
  });

  it("keeps them in the browser, when the server loaded the row", async () => {
    const api = await ticketApi();
    await api.scope.run(() => tickets.action.get({ params }));
    const browser = testScope({ action: { endpoint: api.url } });
    browser.hydrate(structuredClone(api.scope.serialize()));
    await browser.run(() => tickets.action.list());
    expect(browser.run(() => tickets.view.current.value)).toEqual(ticket(1));
  });

  it("sends no label that was added before the row had loaded, and says so at the field", async () => {
    const api = await ticketApi();
    await api.scope.run(() => tickets.action.list());
    api.hold(/GET \/tickets\/1/);
    const { item, form } = showEditor(api, tickets);
    form.values.labels = [...(form.values.labels ?? []), "new"];
    expect(await form.submit()).toBeUndefined();
    expect(form.errors.value).toEqual({ labels: expect.stringMatching(/not loaded yet/) });

    (await api.next()).answer();
    await settled(item);
    await form.submit();
    expect([api.rows[0].labels, form.values.labels]).toEqual([ticket(1).labels, ticket(1).labels]);
    expect(form.errors.value).toEqual({ labels: expect.stringMatching(/had not loaded/) });

    form.values.labels.push("new");
    await form.submit();
    expect([api.rows[0].labels, form.errors.value]).toEqual([["bug", "ui", "new"], {}]);
  });

  it("saves an edit of a field that the list gave, while the row still loads", async () => {
    const api = await ticketApi();
    await api.scope.run(() => tickets.action.list());
    api.hold(/GET \/tickets\/1/);
    const { form } = showEditor(api, tickets);
    form.values.title = "Typed";
    await form.submit();
    expect(api.rows[0]).toEqual(ticket(1, { title: "Typed" }));
  });
});

describe("a form on a row of a list", () => {
  const tickets = ticketResource();

  async function editListRow(labels, action = "update") {
    const api = await ticketApi([ticket(1, { labels })]);
    const [row] = await api.scope.run(() => tickets.action.list());
    return { api, form: onScreen(api.scope, () => useStoreForm(tickets, action, { initial: row, params })) };
  }

  it("loads the row itself, and saves when the default was the server's value", async () => {
    const { api, form } = await editListRow([]);
    form.values.labels.push("new");
    await form.submit();
    expect(api.takeLog()).toEqual(["GET /tickets", "GET /tickets/1", "PATCH /tickets/1"]);
    expect(api.rows[0].labels).toEqual(["new"]);
  });

  it("saves nothing when the server has other labels", async () => {
    const { api, form } = await editListRow(["bug"]);
    form.values.labels.push("new");
    form.values.title = "Typed";
    expect(await form.submit()).toBeUndefined();
    expect(api.rows).toEqual([ticket(1, { labels: ["bug"] })]);
    expect([form.values.title, Object.keys(form.errors.value)]).toEqual(["Typed", ["labels"]]);
  });

  it("reports a row that has gone as a failure, and does not tell the visitor to wait", async () => {
    const { api, form } = await editListRow(["bug"]);
    api.rows.length = 0;
    form.values.labels.push("new");
    await form.submit();
    expect([form.status.value, form.error.value.status]).toEqual(["error", 404]);
    expect([form.values.labels, Object.keys(form.errors.value)]).toEqual([["new"], ["$form"]]);
  });

  it("does not replace the row with a default that nobody edited", async () => {
    const { api, form } = await editListRow(["bug"], "replace");
    form.values.title = "Typed";
    await form.submit();
    expect(api.rows).toEqual([ticket(1, { title: "Typed", labels: ["bug"] })]);
  });
});

describe("listShape", () => {
  it("gives a preview from the list, and the row only once it is whole", async () => {
    const tickets = ticketResource({ listShape: lightShape });
    const api = await ticketApi();
    api.hold();
    const item = onScreen(api.scope, () => useResourceItem(tickets, 1));
    const rowsSeen = [];
    watch(item.row, (row) => rowsSeen.push(row), { flush: "sync" });
    const list = onScreen(api.scope, () => useResourceList(tickets));
    (await api.next(/tickets$/)).answer();
    await settled(list);
    expect([item.preview.value, item.row.value]).toEqual([{ id: 1, title: "Ticket 1", status: "open" }, null]);
    (await api.next()).answer();
    await settled(item);
    expect(rowsSeen).toEqual([ticket(1)]);
  });

  it("keeps a field that only lists have through a get", () =>
    withRest(
      async () => {
        const tickets = ticketResource({ listShape: shape.extend(lightShape, { comments: z.number() }) });
        await tickets.action.list();
        await tickets.action.get({ params });
        expect(tickets.view.list.value).toEqual([ticket(1, { comments: 4 })]);
      },
      [ticket(1)],
      { list: (rows) => rows.map((row) => ({ ...row, labels: undefined, comments: 4 })) },
    ));

  it("clears an optional field that it declares and the reply lacks", () =>
    withRest(
      async (api) => {
        const note = { note: z.string().optional() };
        const tickets = ticketResource({ shape: ticketShape.extend(note), listShape: lightShape.extend(note) });
        await tickets.action.get({ params });
        delete api.rows[0].note;
        await tickets.action.list();
        expect(tickets.view.current.value).toEqual(ticket(1));
      },
      [ticket(1, { note: "Old" })],
    ));
});

describe("without listShape", () => {
  const person = z.object({ id: z.number(), name: z.string(), email: z.string().optional() });
  const orders = createResource({
    name: "orders",
    url: "/orders",
    staleTime: 60_000,
    shape: z.object({ id: z.number(), note: z.string().optional(), buyer: person, readers: z.array(person) }),
  });
  const full = (id) => ({ id, name: `Person ${id}`, email: `${id}@example.com` });
  const light = ({ id, name }) => ({ id, name });

  async function openOrder() {
    const api = await restApi([{ id: 1, note: "Ring", buyer: full(1), readers: [full(2), full(3)] }], {
      list: (rows) => rows.map((row) => ({ ...row, buyer: light(row.buyer), readers: row.readers.map(light) })),
    });
    await api.scope.run(() => orders.action.get({ params }));
    const relist = () => api.scope.run(async () => (orders.action.list.invalidate(), (await orders.action.list())[0]));
    return { api, relist };
  }

  it("keeps nested details, in a reordered list too, and their age", async () => {
    const { api, relist } = await openOrder();
    api.rows[0].readers.reverse();
    api.rows[0].buyer.name = "Renamed";
    expect(await relist()).toEqual(api.rows[0]);
    await api.scope.run(() => orders.action.get({ params }));
    expect(api.takeLog()).toEqual(["GET /orders/1", "GET /orders"]);
  });

  it("gives one person's details to no other, and loads the row again", async () => {
    const { api, relist } = await openOrder();
    api.rows[0].buyer = full(9);
    expect((await relist()).buyer).toEqual(light(full(9)));
    expect((await api.scope.run(() => orders.action.get({ params }))).buyer).toEqual(full(9));
  });

  it("clears an optional field that the list once had", async () => {
    const { api, relist } = await openOrder();
    await relist();
    delete api.rows[0].note;
    expect(await relist()).not.toHaveProperty("note");
  });

  it("lets a get replace the row", async () => {
    const { api } = await openOrder();
    delete api.rows[0].note;
    expect(await api.scope.run(() => orders.action.get({ params, staleTime: 0 }))).not.toHaveProperty("note");
  });
});
