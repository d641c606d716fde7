import { createResource, createStore, useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { book, bookShape, testScope, withApi } from "../support/books";
import { takeLogs } from "../support/console";
import { bookResource, idsOf, restApi } from "../support/rest";
import { onScreen, settled } from "../support/screen";
import { serve } from "../support/server";

const postShape = z.object({ slug: z.string().meta({ identifier: true }), title: z.string() });
const slugsOf = (rows) => rows.value.map(({ slug }) => slug);

function postServer() {
  const rows = ["first", "old", "last"].map((slug) => ({ slug, title: slug }));
  return ({ method, path, body, json }) => {
    const slug = path.split("/")[2];
    const row = rows.find((other) => other.slug === slug);
    if (!slug) return rows;
    return row ? Object.assign(row, method === "GET" ? {} : body) : json({}, 404);
  };
}

describe("a reply with another identifier", () => {
  const rename = { params: { id: "old" }, body: { slug: "new" } };

  it.each([false, true])("renames the row in its place in every list (optimistic: %s)", (optimistic) =>
    withApi(postServer(), async () => {
      const posts = createResource({ name: "posts", url: "/posts", shape: postShape, optimistic, staleTime: 60_000 });
      await posts.action.list({ query: { q: "a" } });
      await posts.action.list();
      await posts.action.update(rename);
      expect([slugsOf(posts.view.list), slugsOf(posts.model.rows)]).toEqual(Array(2).fill(["first", "new", "last"]));
      const other = posts.action.list({ query: { q: "a" } });
      expect(slugsOf(posts.view.list)).toEqual(["first", "new", "last"]);
      await other;
    }),
  );

  it("takes a waiting write and the row on screen along", async () => {
    const server = await serve(postServer());
    const posts = createResource({ name: "posts", url: "/posts", shape: postShape, optimistic: true });
    const item = onScreen(testScope({ action: { endpoint: server.url } }), () => useResourceItem(posts, "old"));
    await settled(item);
    await Promise.all([posts.action.update(rename), posts.action.update({ ...rename, body: { title: "Edited" } })]);
    await item.refresh();
    expect([item.row.value, item.error.value]).toEqual([{ slug: "new", title: "Edited" }, null]);
    expect(server.requests.map(({ url }) => url)).toEqual(["/posts/old", "/posts/old", "/posts/new", "/posts/new"]);
  });

  const plain = (url, options) =>
    createStore({
      name: "posts",
      model: ({ one, many }) => ({
        list: many(postShape, { default: () => ["first", "old", "last"].map((slug) => ({ slug, title: slug })) }),
        open: one(postShape, { default: () => ({ slug: "old", title: "old" }) }),
      }),
      action: ({ api }) => ({
        save: api.patch({ url }, { model: "list", mode: "patch", options }, { model: "open", mode: "patch", options }),
      }),
    });

  it.each([
    ["/posts/:slug", undefined, "new"],
    ["/posts/:slug/", undefined, "new"],
    ["/posts/:slug/copy", undefined, "old"],
    ["/posts/:slug", { rowFromUrl: false }, "old"],
  ])("to %s with %j leaves a one and a many with the row %s", (url, options, slug) =>
    withApi(
      () => ({ slug: "new" }),
      async () => {
        const store = plain(url, options);
        await store.action.save({ params: { slug: "old" } });
        expect(slugsOf(store.model.list)).toEqual(["first", slug, "last"]);
        expect(store.model.open.value).toEqual({ slug, title: "old" });
      },
    ),
  );

  it.each([
    [{ rowFromUrl: false }, "New", []],
    [undefined, "old", [expect.stringMatching(/posts\.save: "open" has no row with slug "acme".*rowFromUrl/)]],
  ])("with %j, a patch to a URL that names no row leaves the title %s", (options, title, warnings) =>
    withApi(
      () => ({ title: "New" }),
      async () => {
        const store = createStore({
          name: "posts",
          model: ({ one }) => ({ open: one(postShape, { default: () => ({ slug: "old", title: "old" }) }) }),
          action: ({ api }) => ({
            save: api.patch({ url: "/orgs/:org/post" }, { model: "open", mode: "patch", options }),
          }),
        });
        await store.action.save({ params: { org: "acme" } });
        expect([store.model.open.value.title, takeLogs()]).toEqual([title, warnings]);
      },
    ),
  );
});

it.each([
  ["007", 7],
  ["A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"],
])("finds, edits and deletes the row %s, which the server spells %s", async (asked, id) => {
  const server = await serve(({ method, json }) => (method === "GET" ? { id, title: "Found" } : json(undefined, 204)));
  const rowShape = z.object({ id: z.union([z.number(), z.string()]), title: z.string() });
  const agents = createResource({ name: "agents", url: "/agents", shape: rowShape });
  const item = onScreen(testScope({ action: { endpoint: server.url } }), () => useResourceItem(agents, asked));
  await settled(item);
  expect([item.row.value, agents.view.current.value]).toEqual(Array(2).fill({ id, title: "Found" }));
  await agents.action.update({ params: { id: asked }, body: { title: "Edited" } });
  expect(item.row.value).toEqual({ id, title: "Edited" });
  await agents.action.delete({ params: { id: asked } });
  expect([item.row.value, agents.model.rows.value]).toEqual([null, []]);
});

describe("ids that repeat between parents", () => {
  const lineShape = z.object({ id: z.number(), item: z.string() });
  const define = (options) =>
    createResource({ name: "lines", url: "/orders/:order/lines", shape: lineShape, ...options });
  const itemsOf = (rows) => rows.value.map(({ item }) => item);

  async function showOrders(lines) {
    const orders = { A: [{ id: 1, item: "Apple" }], B: [{ id: 1, item: "Bread" }] };
    const server = await serve(({ method, path, body, json }) => {
      const [, , order, , id] = path.split("/");
      if (method === "POST") return orders[order][orders[order].push({ ...body, id: 2 }) - 1];
      if (method === "DELETE") return json(void orders[order].shift(), 204);
      return id ? Object.assign(orders[order][0], body) : orders[order];
    });
    const scope = testScope({ action: { endpoint: server.url } });
    const [a, b] = ["A", "B"].map((order) => onScreen(scope, () => useResourceList(lines, { params: { order } })));
    await settled(a, b);
    return { scope, a, b, both: () => [itemsOf(a.rows), itemsOf(b.rows)] };
  }

  it("keeps each parent's rows apart with perParent, through every write", async () => {
    const lines = define({ perParent: true, optimistic: true });
    const { scope, a, b, both } = await showOrders(lines);
    const item = onScreen(scope, () => useResourceItem(lines, 1, { params: { order: "A" } }));
    await settled(item);
    expect([both(), item.row.value.item, lines.view.current.value.item]).toEqual([
      [["Apple"], ["Bread"]],
      "Apple",
      "Apple",
    ]);
    const writes = [
      lines.action.update({ params: { order: "A", id: 1 }, body: { item: "Pear" } }),
      lines.action.delete({ params: { order: "B", id: 1 } }),
      lines.action.create({ params: { order: "B" }, body: { item: "Milk" } }),
    ];
    expect(both()).toEqual([["Pear"], ["Milk"]]);
    await Promise.all(writes);
    await settled(a, b);
    expect([both(), itemsOf(lines.model.rows).sort()]).toEqual([
      [["Pear"], ["Milk"]],
      ["Milk", "Pear"],
    ]);
  });

  it("takes a direct write for the parent that it names, and refuses one that names none", async () => {
    const lines = define({ perParent: true });
    const { both } = await showOrders(lines);
    lines.model.rows.patch({ id: 1, item: "Bun" }, { params: { order: "B" } });
    expect(() => lines.model.rows.patch({ id: 1, item: "Lost" })).toThrow(/lines\.rows: .*params: \{ order \}/);
    expect(both()).toEqual([["Apple"], ["Bun"]]);
  });

  it("warns without perParent", async () => {
    await showOrders(define());
    expect(takeLogs()).toEqual([expect.stringMatching(/lines: .*different rows with the id 1.*perParent/)]);
  });
});

describe("a get that finds no row", () => {
  const books = bookResource();

  async function showBook() {
    const api = await restApi();
    const list = onScreen(api.scope, () => useResourceList(books));
    const item = onScreen(api.scope, () => useResourceItem(books, 2));
    await settled(list, item);
    api.hold();
    async function refreshWith(status) {
      void item.refresh();
      (await api.next(/GET \/books\/2/)).refuse(status);
      await settled(item);
      return [item.error.value?.status, item.row.value, idsOf(list.rows)];
    }
    return { api, refreshWith };
  }

  it.each([404, 410])("takes a row that it had found out of its lists, on %i", async (status) => {
    expect(await (await showBook()).refreshWith(status)).toEqual([status, null, [1, 3]]);
  });

  it("keeps the row on another failure", async () => {
    expect(await (await showBook()).refreshWith(403)).toEqual([403, book(2), [1, 2, 3]]);
  });

  it("keeps the row while a write to it is pending", async () => {
    const { api, refreshWith } = await showBook();
    const saving = books.action.update({ params: { id: 2 }, body: { price: 1 } });
    expect(await refreshWith(404)).toEqual([404, book(2), [1, 2, 3]]);
    (await api.next(/PATCH/)).answer();
    await saving;
  });

  it("keeps a row that only a list has given", async () => {
    const api = await restApi();
    await api.scope.run(async () => {
      await books.action.list();
      api.rows.pop();
      await expect(books.action.get({ params: { id: 3 } })).rejects.toMatchObject({ status: 404 });
      expect(idsOf(books.view.list)).toEqual([1, 2, 3]);
    });
  });

  it("leaves a row that has moved in its new parent's list", async () => {
    let shelf = "1";
    const server = await serve(({ path, json }) => {
      const [, , asked, , id] = path.split("/");
      if (!id) return asked === shelf ? [book(7)] : [];
      return asked === shelf ? book(7) : json({}, 404);
    });
    const scope = testScope({ action: { endpoint: server.url } });
    const shelved = createResource({ name: "shelved", url: "/shelves/:shelf/books", shape: bookShape });
    const showShelf = () => onScreen(scope, () => useResourceList(shelved, { params: { shelf } }));
    const from = showShelf();
    const item = onScreen(scope, () => useResourceItem(shelved, 7, { params: { shelf: 1 } }));
    await settled(from, item);
    shelf = "2";
    const to = showShelf();
    await settled(to);
    await item.refresh();
    expect([item.row.value, idsOf(from.rows), idsOf(to.rows)]).toEqual([null, [], [7]]);
  });
});
