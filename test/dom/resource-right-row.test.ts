import {
  createResource,
  invalidateStores,
  shape,
  useResourceItem,
  useResourceList,
  useStoreForm,
} from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { ref } from "vue";
import { testScope, withApi } from "../support/books";
import { takeLogs } from "../support/console";
import { onScreen, settled } from "../support/screen";
import { serve } from "../support/server";
import { task, taskShape } from "../support/tasks";

const base = { url: "/tasks", shape: taskShape };

it("shows another tenant's row after invalidateStores, though its version is lower", async () => {
  const rowShape = shape((f) => ({ id: f.number(), owner: f.string(), revision: f.number() }));
  const rows = createResource({ name: "rows", url: "/rows", shape: rowShape, version: "revision" });
  const server = await serve(({ headers }) => [
    { id: 1, owner: headers["x-tenant"], revision: headers["x-tenant"] === "a" ? 9 : 1 },
  ]);
  let tenant = "a";
  const headers = () => ({ "x-tenant": tenant });
  const scope = testScope({ action: { endpoint: server.url, headers, vary: ["x-tenant"] } });
  const list = onScreen(scope, () => useResourceList(rows));
  await settled(list);
  tenant = "b";
  invalidateStores();
  await server.request(1);
  await settled(list);
  expect(list.rows.value[0]?.owner).toBe("b");
});

it("gives no other row for a get whose filter the API has ignored", () => {
  const tasks = createResource({ ...base, name: "filtered", routes: { get: { url: "/tasks?id={id}" } } });
  return withApi(
    () => [task(1), task(2)],
    () => expect(tasks.action.get({ params: { id: 9 } })).rejects.toThrow(/filtered\.get/),
  );
});

it("saves a form again after it has renamed its row", async () => {
  const postShape = shape((f) => ({ slug: f.string().meta({ identifier: true }), title: f.string() }));
  const posts = createResource({ name: "posts", url: "/posts", shape: postShape });
  const post = { slug: "old", title: "A" };
  const server = await serve(({ path, body, json }) =>
    path === `/posts/${post.slug}` ? Object.assign(post, body) : json({}, 404),
  );
  const page = onScreen(testScope({ action: { endpoint: server.url } }), () => {
    const item = useResourceItem(posts, "old");
    return { item, form: useStoreForm(posts, "update", { initial: item.row, params: () => ({ id: "old" }) }) };
  });
  await settled(page.item);
  page.form.values.slug = "new";
  await page.form.submit();
  await settled(page.item);
  page.form.values.title = "B";
  await page.form.submit();
  expect(post).toEqual({ slug: "new", title: "B" });
});

it("gives matches the query of the list's route", () => {
  const tasks = createResource({
    ...base,
    name: "open",
    routes: { list: { query: { status: "open" } } },
    matches: (row, query) => !query.status || row.status === query.status,
  });
  return withApi(
    ({ method }) => (method === "GET" ? [task()] : task(1, { status: "closed" })),
    async () => {
      await tasks.action.list();
      await tasks.action.update({ params: { id: 1 }, body: { status: "closed" } });
      expect(tasks.view.list.value).toEqual([]);
    },
  );
});

it("does not fail a saved create because matches throws", () => {
  const tasks = createResource({
    ...base,
    name: "searched",
    matches: (row, query) => row.title.includes((query.q as string).trim()),
  });
  return withApi(
    ({ method }) => (method === "GET" ? [task()] : task(2)),
    async () => {
      await tasks.action.list();
      await expect(tasks.action.create({ body: { title: "New", status: "open" } })).resolves.toEqual(task(2));
      expect(takeLogs().join()).toContain("matches");
    },
  );
});

it("keeps the newer row where the version is an HTTP date", () => {
  const rowShape = shape((f) => ({ id: f.number(), title: f.string(), at: f.string() }));
  const rows = createResource({ name: "dated", url: "/rows", shape: rowShape, version: "at" });
  const replies = [
    { id: 1, title: "New", at: "Fri, 23 Oct 2026 07:28:00 GMT" },
    { id: 1, title: "Old", at: "Wed, 21 Oct 2026 07:28:00 GMT" },
  ];
  return withApi(
    () => replies.shift(),
    async () => {
      await rows.action.get({ params: { id: 1 } });
      const { title } = await rows.action.get({ params: { id: 1 } });
      expect(title).toBe("New");
    },
  );
});

it("warns of a version that cannot be compared", () => {
  const rows = createResource({ ...base, name: "tagged", version: "title" });
  return withApi(
    () => task(),
    async () => {
      await rows.action.get({ params: { id: 1 } });
      expect(takeLogs()).toEqual([expect.stringMatching(/tagged: version names "title".*a number or an instant/)]);
    },
  );
});

it("saves no edit of one parent's row to the cached row of another with the same id", async () => {
  const tasks = createResource({ ...base, name: "nested", url: "/projects/:project/tasks", perParent: true });
  const server = await serve(({ path, body }) => task(1, { labels: [path.split("/")[2]], ...body }));
  const project = ref("a");
  const { item, form } = onScreen(testScope({ action: { endpoint: server.url } }), () => {
    const item = useResourceItem(tasks, 1, { params: () => ({ project: project.value }) });
    return {
      item,
      form: useStoreForm(tasks, "update", { initial: item.row, params: () => ({ project: project.value, id: 1 }) }),
    };
  });
  await Promise.all([settled(item), tasks.action.get({ params: { project: "b", id: 1 } })]);
  form.values.labels.push("new");
  project.value = "b";
  await form.submit();
  expect([form.values.labels, server.requests.filter(({ method }) => method !== "GET")]).toEqual([["b"], []]);
});
