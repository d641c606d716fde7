import {
  belongsTo,
  createResource,
  createStore,
  hasMany,
  offline,
  persist,
  realtime,
  useOfflineQueue,
  useResourceItem,
  useResourceList,
  useRowKey,
  useStoreForm,
  useStoreItem,
  useStoreRows,
} from "nuxt-shapestore/runtime";
import { describe, expect, it, vi } from "vitest";
import { nextTick, ref } from "vue";
import * as z from "zod";
import { testScope } from "../support/books";
import { memoryStorage, setOnline } from "../support/offline";
import { manualSource } from "../support/realtime";
import { onScreen, settled } from "../support/screen";
import { serve } from "../support/server";
import { idle } from "./persist-support";

const shape = z.object({ region: z.string(), year: z.number(), amount: z.number() });
const price = (region, year, amount) => ({ region, year, amount });
const EU27 = { region: "EU", year: 2027 };
const pricesWith = (options = {}) =>
  createResource({ name: "prices", url: "/prices", shape, identifier: ["region", "year"], ...options });

/** Prices by region and year. A create without a year gets 2030. `quiet` answers writes with no body. */
async function priceApi({ quiet = false, others = {} } = {}) {
  const rows = [price("EU", 2026, 1), price("EU", 2027, 2), price("US", 2027, 3)];
  const server = await serve((request) => {
    const { method, path, body } = request;
    if (others[path]) return others[path](request);
    const [region, year] = path.split("/").slice(2);
    const row = rows.find((other) => other.region === region && other.year === +year);
    if (region && !row) return request.json({}, 404);
    if (method === "GET") return row ?? rows;
    if (method === "DELETE") return request.json(void rows.splice(rows.indexOf(row), 1), 204);
    const saved = row ? Object.assign(row, body) : rows[rows.push({ year: 2030, ...body }) - 1];
    return quiet ? request.json(undefined, 204, { location: `/prices/${saved.region}/${saved.year}` }) : saved;
  });
  const open = () => testScope({ action: { endpoint: server.url } });
  const log = () => server.requests.splice(0).map(({ method, url }) => `${method} ${url}`);
  return { rows, open, scope: open(), log, requests: server.requests };
}

describe.each([
  ["plain", {}, false],
  ["optimistic", { optimistic: true }, false],
  ["answered with no body", { optimistic: true }, true],
])("a resource with a key of several fields, %s,", (_, options, quiet) => {
  it("lists, opens, edits, renames, creates and deletes each row by itself", async () => {
    const { rows, scope, log } = await priceApi({ quiet });
    const prices = pricesWith(options);
    const list = onScreen(scope, () => useResourceList(prices));
    const item = onScreen(scope, () => useResourceItem(prices, { region: "EU", year: "2027" }));
    await settled(list, item);
    expect([list.rows.value, item.row.value]).toEqual([rows, rows[1]]);
    list.unmount();

    await scope.run(async () => {
      const { update, create, delete: remove } = prices.action;
      await update({ params: { region: "EU", year: "2027" }, body: { amount: 5 } });
      await update({ params: EU27, body: { year: 2028 } });
      expect(item.row.value).toEqual(price("EU", 2028, 5));
      expect(await create({ body: price("US", 2026, 7) })).toEqual(price("US", 2026, 7));
      expect(await create({ body: { region: "UK", amount: 8 } })).toEqual(price("UK", 2030, 8));
      await remove({ params: { region: "US", year: 2027 } });
      expect([prices.view.list.value, prices.model.rows.value]).toEqual([rows, rows]);
    });
    expect(log().filter((line) => !line.startsWith("GET"))).toEqual([
      "PATCH /prices/EU/2027",
      "PATCH /prices/EU/2027",
      "POST /prices",
      "POST /prices",
      "DELETE /prices/US/2027",
    ]);
  });
});

it("puts the fields where routes say, and adds to a URL only those that it lacks", async () => {
  const reply = () => price("EU", 2027, 2);
  const { scope, log } = await priceApi({ others: { "/years/2027": reply, "/regions/EU/prices/2027": reply } });
  const routed = pricesWith({ routes: { get: { url: "/years/{year}?region={region}" } } });
  const nested = pricesWith({ name: "nested", url: "/regions/:region/prices" });
  await scope.run(async () => [await routed.action.get({ params: EU27 }), await nested.action.get({ params: EU27 })]);
  expect(log()).toEqual(["GET /years/2027?region=EU", "GET /regions/EU/prices/2027"]);
});

it("keeps a row's key for v-for while the server gives it a part of its id", async () => {
  const { scope } = await priceApi();
  const prices = pricesWith({ optimistic: true });
  await scope.run(async () => {
    const keyOf = useRowKey(prices, "rows");
    await prices.action.list();
    const created = prices.action.create({ body: { region: "UK", amount: 8 } });
    const keys = prices.view.list.value.map(keyOf);
    const edited = prices.action.update({ params: prices.view.list.value[3], body: { amount: 9 } });
    await Promise.all([created, edited]);
    expect([new Set(keys).size, prices.view.list.value.map(keyOf)]).toEqual([4, keys]);
    expect(prices.view.list.value[3]).toEqual(price("UK", 2030, 9));
  });
});

it("saves a form to its own row, and starts anew for another that shares a field", async () => {
  const { scope, rows } = await priceApi();
  const prices = pricesWith();
  const id = ref(EU27);
  const { item, form } = onScreen(scope, () => {
    const item = useResourceItem(prices, id, { keepPrevious: true });
    return { item, form: useStoreForm(prices, "update", { initial: item.row, params: id }) };
  });
  await settled(item);
  form.values.amount = 20;
  await form.submit();
  form.values.amount = 99;
  id.value = { region: "US", year: 2027 };
  await settled(item);
  expect([form.values.amount, rows.map(({ amount }) => amount)]).toEqual([3, [1, 20, 3]]);
});

it("takes an object of the fields in events, direct writes and live rows", async () => {
  const { scope } = await priceApi();
  const feed = manualSource();
  const prices = pricesWith({ matches: () => true, extensions: [realtime(feed.source)] });
  const list = onScreen(scope, () => useResourceList(prices));
  const top = onScreen(scope, () => useStoreRows(prices, "rows", { sort: (a, b) => b.amount - a.amount }));
  await settled(list);
  feed.push([
    { type: "delete", id: { year: "2027", region: "EU" } },
    { type: "patch", row: price("US", 2027, 30) },
    { type: "upsert", row: price("US", 2026, 4) },
  ]);
  await vi.waitFor(() => expect(list.rows.value.map(({ amount }) => amount)).toEqual([1, 30, 4]));
  scope.run(() => prices.model.rows.patch(price("US", 2026, 40)));
  scope.run(() => prices.model.rows.remove({ region: "EU", year: 2026 }));
  expect(top.rows.value).toEqual([price("US", 2026, 40), price("US", 2027, 30)]);
});

it("joins by an object of the fields, by several fields, and from the other side", async () => {
  const orders = [
    { id: 1, price: EU27, region: "US", priceYear: 2027 },
    { id: 2, price: { region: "EU", year: 2026 }, region: "US", priceYear: null },
  ];
  const ofPrice = ({ query }) =>
    orders.filter(({ price }) => !query.size || `${price.region}${price.year}` === [...query.values()].join(""));
  const { scope, log } = await priceApi({ others: { "/orders": ofPrice } });
  const prices = pricesWith();
  const key = shape.omit({ amount: true });
  const order = z.object({ id: z.number(), price: key, region: z.string(), priceYear: z.number().nullable() });
  const resource = createResource({ name: "orders", url: "/orders", shape: order });

  const include = { price: belongsTo(prices, "price"), other: belongsTo(prices, ["region", "priceYear"]) };
  const list = onScreen(scope, () => useResourceList(resource, {}, { include }));
  await settled(list);
  expect(list.rows.value.map(({ price, other }) => [price.amount, other?.amount])).toEqual([
    [2, 3],
    [1, undefined],
  ]);
  expect(log().sort()).toEqual(["GET /orders", "GET /prices/EU/2026", "GET /prices/EU/2027", "GET /prices/US/2027"]);

  const parents = onScreen(scope, () => useResourceList(prices, {}, { include: { of: hasMany(resource, "price") } }));
  await settled(parents);
  expect([parents.rows.value.map(({ of }) => of.map(({ id }) => id)), parents.error.value]).toEqual([
    [[2], [1], []],
    null,
  ]);
});

it("is stored, and its queued writes go out after a reload, past a rename", async () => {
  const { open, rows, log } = await priceApi();
  const options = { storage: memoryStorage() };
  const prices = pricesWith({ extensions: [persist(), offline(options)] });
  const first = open();
  await first.run(() => prices.action.list());
  setOnline(false);
  await first.run(async () => {
    const created = await prices.action.create({ body: { region: "UK", amount: 8 } });
    await prices.action.update({ params: { region: "UK", year: created.year }, body: { amount: 9 } });
    await prices.action.update({ params: EU27, body: { region: "CH" } });
    await prices.action.update({ params: EU27, body: { amount: 6 } });
    await prices.action.delete({ params: { region: "US", year: 2027 } });
  });
  await idle();
  first.dispose();
  log();

  const second = open();
  const queue = second.run(() => useOfflineQueue(options));
  const shown = () => second.run(() => prices.view.list.value);
  await vi.waitFor(() => expect(shown().map(({ amount }) => amount)).toEqual([1, 6, 9]));
  setOnline(true);
  await vi.waitFor(() => expect(queue.writes.value).toEqual([]));
  expect([rows, shown()]).toEqual([[price("EU", 2026, 1), price("CH", 2027, 6), price("UK", 2030, 9)], rows]);
  expect(log()).toEqual([
    "POST /prices",
    "PATCH /prices/UK/2030",
    "PATCH /prices/EU/2027",
    "PATCH /prices/CH/2027",
    "DELETE /prices/US/2027",
  ]);
});

it("hydrates with no request", async () => {
  const { open, rows, log } = await priceApi();
  const prices = pricesWith({ staleTime: 60_000 });
  const [server, browser] = [open(), open()];
  await server.run(() => Promise.all([useResourceList(prices), useResourceItem(prices, EU27)]));
  log();
  browser.hydrate(structuredClone(server.serialize()));
  const [list, item] = await browser.run(() => Promise.all([useResourceList(prices), useResourceItem(prices, EU27)]));
  expect([list.rows.value, item.row.value, log()]).toEqual([rows, rows[1], []]);
});

it("serves a plain store's many", async () => {
  const { scope, rows } = await priceApi({ quiet: true });
  const url = "/prices/:region/:year";
  const store = createStore({
    name: "plain",
    model: ({ many }) => ({ list: many(shape, { identifier: ["region", "year"] }) }),
    action: ({ api }) => ({
      list: api.get({ url: "/prices" }, { model: "list", mode: "set" }),
      update: api.patch({ url, optimistic: true }, { model: "list", mode: "patch" }),
      delete: api.delete({ url }, { model: "list", mode: "remove" }),
    }),
  });
  await scope.run(async () => {
    const item = useStoreItem(store, "list", EU27);
    await store.action.list();
    await store.action.update({ params: { region: "EU", year: "2027" }, body: { amount: 5 } });
    await store.action.delete({ params: { region: "US", year: 2027 } });
    store.model.list.add(price("EU", 2026, 0), { unique: true });
    await nextTick();
    expect([store.model.list.value, item.value]).toEqual([rows, price("EU", 2027, 5)]);
    expect(() => store.model.list.patch({ year: 2027, amount: 0 })).toThrow('a patch has no "region" and "year"');
  });
});

it("says what is wrong with a key", () => {
  expect(() => pricesWith({ identifier: ["region", "month"] })).toThrow('identifier names "month", which the shape');
  expect(() => pricesWith({ routes: { delete: { url: "/p/:year" } } })).toThrow('routes.delete.url lacks "region"');
  expect(() => testScope().run(() => useResourceItem(pricesWith(), 7))).toThrow("Pass { region, year }.");
});
