import { useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { reactive, ref } from "vue";
import { type BlogOptions, blogServer, postResource, wholePost } from "../support/blog";
import { testScope } from "../support/books";
import { onScreen } from "../support/screen";

const params = { blog: "a" };
const draft = { serial: 9, title: "New", status: "live", author: { name: "Author" } } as const;

/** A page with a loaded list of the posts a1, a2 and a3, and no post opened. */
async function blogPage(options: BlogOptions = {}, query = {}) {
  const server = await blogServer();
  const blogs = server.reset(options);
  const scope = testScope({ action: server.action });
  const posts = postResource(options);
  const opened = ref<string>();
  const { list, item } = onScreen(scope, () => ({
    list: useResourceList(posts, { params, query }),
    item: useResourceItem(posts, opened, { params }),
  }));

  /** The oldest open request that matches. */
  async function request(pattern: RegExp) {
    await server.settle();
    const found = server.open.find(({ line }) => pattern.test(line));
    if (!found) throw new Error(`No open request matches ${pattern}.`);
    return found;
  }
  async function answer(pattern: RegExp) {
    await (await request(pattern)).answer();
    await server.settle();
  }
  async function answerAll() {
    await server.settle();
    while (server.open.length) await answer(/./);
  }

  await answerAll();
  return {
    blogs,
    list,
    item,
    opened,
    request,
    answer,
    answerAll,
    apply: async (pattern: RegExp) => (await request(pattern)).apply(),
    slugs: () => list.rows.value.map(({ slug }) => slug),
    cachedSlugs: () => scope.run(() => posts.model.rows.value.map(({ slug }) => slug).toSorted()),
    stored: (slug: string) => wholePost(blogs.find("a", slug)!),
    create: (blog = "a") => scope.run(() => posts.action.create({ params: { blog }, body: draft })),
    update: (id: string, body: object) => scope.run(() => posts.action.update({ params: { ...params, id }, body })),
  };
}

it("keeps the nested fields that a light reply to an update lacks", async () => {
  const { item, opened, update, answerAll, stored } = await blogPage({ lightReplies: true });
  opened.value = "a1";
  await answerAll();
  void update("a1", { title: "Edited" });
  await answerAll();
  expect(item.row.value).toEqual(stored("a1"));
});

it("shows a field as it was sent, when the reply to the update does not mention it", async () => {
  const { item, opened, update, answerAll } = await blogPage({ lightReplies: true });
  opened.value = "a1";
  await answerAll();
  void update("a1", { labels: ["new"] });
  await answerAll();
  expect(item.row.value?.labels).toEqual(["new"]);
});

it("does not bring a renamed row back under its old id when an earlier list lands", async () => {
  const { list, item, opened, update, apply, answer, cachedSlugs, stored } = await blogPage();
  void list.refresh();
  await apply(/posts$/);
  opened.value = "a1";
  await answer(/GET.*a1/);
  void update("a1", { slug: "new" });
  // A write that is still open keeps the list from being cancelled by a refetch.
  void update("a2", { title: "Edited" }).catch(() => {});
  await answer(/PATCH.*a1/);
  await answer(/posts$/);
  expect(cachedSlugs()).toEqual(["a2", "a3", "new"]);
  expect(item.row.value).toEqual(stored("new"));
});

it("loads a row under its new id when a rename overtakes its get", async () => {
  const { item, opened, update, apply, answer, answerAll, stored } = await blogPage({ lightReplies: true });
  void update("a1", { slug: "new" });
  await apply(/PATCH/);
  opened.value = "a1";
  await answer(/GET.*a1/);
  await answerAll();
  expect([item.row.value, item.error.value]).toEqual([stored("new"), null]);
});

it("shows a row once when a list has its new id before the rename is answered", async () => {
  const { list, update, apply, answer, answerAll, slugs } = await blogPage({ optimistic: true, matches: true });
  void update("a1", { slug: "new" });
  await apply(/PATCH/);
  void list.refresh();
  await answer(/posts$/);
  expect(slugs()).toEqual(["a1", "a2", "a3"]);
  await answerAll();
  expect(slugs()).toEqual(["new", "a2", "a3"]);
});

it("keeps what has happened to a new row when its create is answered late", async () => {
  const { list, item, opened, create, update, apply, answer, cachedSlugs, stored } = await blogPage({
    lightReplies: true,
  });
  void create();
  await apply(/POST/);
  void list.refresh();
  await answer(/GET/);
  opened.value = "a4";
  await answer(/GET.*a4/);
  void update("a4", { slug: "new", title: "Edited" });
  await answer(/PATCH/);
  await answer(/POST/);
  expect(cachedSlugs()).toEqual(["a1", "a2", "a3", "new"]);
  expect(item.row.value).toEqual(stored("new"));
});

it("does not take a light reply to a create for the whole row", async () => {
  const { item, opened, create, answer, answerAll, stored } = await blogPage({ listShape: true, lightReplies: true });
  void create();
  await answer(/POST/);
  opened.value = "a4";
  expect([item.row.value, item.preview.value?.title]).toEqual([null, "New"]);
  await answerAll();
  expect(item.row.value).toEqual(stored("a4"));
});

it("shows no edited row in a list that has not loaded yet", async () => {
  const query = reactive({ status: "live" });
  const { update, answerAll, request, slugs } = await blogPage({ matches: true }, query);
  void update("a1", { status: "draft" });
  await answerAll();
  query.status = "draft";
  await request(/draft/);
  expect(slugs()).toEqual([]);
  await answerAll();
  expect(slugs()).toEqual(["a1", "a3"]);
});

it("takes an edited row out of a list it no longer matches, though a get brought the edit first", async () => {
  const { opened, update, apply, answer, slugs } = await blogPage({ matches: true }, { status: "live" });
  void update("a1", { status: "draft" });
  await apply(/PATCH/);
  opened.value = "a1";
  await answer(/GET/);
  await answer(/PATCH/);
  expect(slugs()).toEqual(["a2"]);
});

it("shows a field that was sent before the row had loaded, when the reply does not mention it", async () => {
  const { item, opened, update, apply, answer, answerAll } = await blogPage({ lightReplies: true });
  opened.value = "a1";
  await apply(/GET/);
  void update("a1", { seo: { summary: "New" } });
  await answer(/PATCH/);
  await answerAll();
  expect(item.row.value?.seo).toEqual({ summary: "New" });
});

it("does not hold back a renamed row as the echo of a create", async () => {
  const { list, create, update, apply, answer, answerAll, slugs } = await blogPage({ optimistic: true });
  void create();
  void update("a1", { slug: "new" });
  await apply(/PATCH/);
  void list.refresh();
  await answer(/GET/);
  await answer(/PATCH/);
  expect(slugs()).toEqual(["new", "a2", "a3", expect.stringMatching(/^temp/)]);
  await answerAll();
});

it("holds back no row of one parent while a row is created under another", async () => {
  const { blogs, list, create, answer, answerAll, slugs } = await blogPage({ optimistic: true });
  void create("b");
  blogs.add("a", { serial: 6 });
  void list.refresh();
  await answer(/GET/);
  expect(slugs()).toEqual(["a1", "a2", "a3", "a4"]);
  await answerAll();
});

it("shows a row once while it is renamed back to the id it had", async () => {
  const { update, apply, answer, answerAll, slugs } = await blogPage({ matches: true });
  void update("a1", { slug: "new" });
  await answer(/PATCH/);
  void update("new", { slug: "a1" });
  await apply(/PATCH/);
  await answer(/GET/);
  expect(slugs()).toEqual(["new", "a2", "a3"]);
  await answerAll();
  expect(slugs()).toEqual(["a1", "a2", "a3"]);
});

it("keeps an echo hidden when a create under another parent gets the same id", async () => {
  const { blogs, list, create, apply, answer, answerAll } = await blogPage({ optimistic: true, perParent: true });
  blogs.add("b", { serial: 6 });
  void create("a");
  void create("b");
  await apply(/POST .blogs.a/);
  void list.refresh();
  await answer(/GET/);
  await answer(/POST .blogs.b/);
  expect(list.rows.value.map(({ serial }) => serial)).toEqual([1, 2, 3, 9]);
  await answerAll();
});

it("shows the same row in a list and on its page while it is renamed back", async () => {
  const { list, item, opened, update, apply, answer, answerAll } = await blogPage();
  opened.value = "a1";
  await answerAll();
  void update("a1", { slug: "new" });
  await answer(/PATCH/);
  void update("new", { slug: "a1" });
  await apply(/PATCH/);
  await answer(/GET/);
  expect(item.row.value).toEqual(list.rows.value[0]);
  await answerAll();
});

it("keeps the newer version that a list gave under the new id, when the rename is answered", async () => {
  const { blogs, list, update, apply, answer } = await blogPage({ version: true });
  void update("a1", { slug: "new" });
  await apply(/PATCH/);
  blogs.edit(blogs.find("a", "new")!, { title: "Theirs" });
  void list.refresh();
  await answer(/GET/);
  await answer(/PATCH/);
  expect(list.rows.value[0]).toMatchObject({ slug: "new", title: "Theirs", revision: 3 });
});

it("changes no row of one parent when a create under another is answered late with an id they share", async () => {
  const { list, create, update, answer } = await blogPage({ perParent: true });
  void create("b");
  void update("p3", { title: "First" });
  await answer(/PATCH/);
  void update("p3", { slug: "new", title: "Second" });
  await answer(/PATCH/);
  await answer(/POST/);
  expect(list.rows.value[2]).toMatchObject({ slug: "new", title: "Second" });
});

it("adds a created row to a list that it matches, though another list brought the row first", async () => {
  const query = reactive<{ status?: string }>({});
  const { create, apply, answer, answerAll, slugs } = await blogPage({ matches: true, lightReplies: true }, query);
  query.status = "draft";
  await answerAll();
  void create();
  await apply(/POST/);
  query.status = "live";
  await answer(/GET.*live/);
  query.status = undefined;
  await apply(/POST/);
  expect(slugs()).toEqual(["a1", "a2", "a3"]);
  await answer(/POST/);
  expect(slugs()).toEqual(["a1", "a2", "a3", "a4"]);
});

it("takes a created row out of its list when it is edited twice and no longer matches", async () => {
  const query = reactive({ status: "live" });
  const { create, update, request, answer, answerAll, slugs } = await blogPage({ matches: true }, query);
  void create();
  await answer(/POST/);
  query.status = "draft";
  void update("a4", { status: "draft" });
  await answerAll();
  void update("a4", { title: "Edited" });
  await answerAll();
  query.status = "live";
  await request(/live/);
  expect(slugs()).toEqual(["a1", "a2"]);
});
