import { createResource, createStore, resetStore, shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { watch } from "vue";
import { book, bookShape } from "../support/books";
import { bookResource, idsOf, type RestApi, someBooks, titlesOf, withRest } from "../support/rest";

const write = { optimistic: true, concurrent: "allow" } as const;
const resource = bookResource({ optimistic: true });
const plain = createStore({
  name: "books",
  model: ({ many }) => ({ rows: many(bookShape) }),
  view: ({ from }) => ({ list: from("rows") }),
  action: ({ api }) => ({
    list: api.get({ url: "/books", concurrent: "allow" }, { model: "rows", mode: "set" }),
    create: api.post({ url: "/books", ...write }, { model: "rows", mode: "add" }),
    update: api.patch({ url: "/books/:id", ...write }, { model: "rows", mode: "patch" }),
    replace: api.put({ url: "/books/:id", ...write }, { model: "rows", mode: "patch" }),
    delete: api.delete({ url: "/books/:id", ...write }, { model: "rows", mode: "remove" }),
  }),
}) as never as typeof resource;

describe.each([
  ["a resource", resource],
  ["plain actions", plain],
])("%s", (_, books) => {
  const { list } = books.view;
  const edit = (id: number, body: object) => books.action.update({ params: { id }, body });
  const create = (title = "New") => books.action.create({ body: { title, price: 1 } });
  const newest = () => list.value.at(-1)!;
  const loaded = (test: (api: RestApi) => unknown) => () =>
    withRest(async (api) => {
      await books.action.list();
      api.takeLog();
      api.hold();
      await test(api);
    }, someBooks(2));

  it(
    "shows each write at once, and takes it back when it fails",
    loaded(async (api) => {
      const writes = Promise.allSettled([
        create(),
        edit(2, { title: "Two" }),
        books.action.delete({ params: { id: 1 } }),
      ]);
      expect(titlesOf(list)).toEqual(["Two", "New"]);
      for (let left = 3; left--;) (await api.next()).refuse(500);
      expect((await writes).map(({ status }) => status)).toEqual(["rejected", "rejected", "rejected"]);
      expect(list.value).toEqual(someBooks(2));
    }),
  );

  it(
    "keeps the second edit when the first one fails",
    loaded(async (api) => {
      const [first, second] = [edit(1, { title: "Lost" }), edit(1, { price: 1 })];
      expect(list.value[0]).toEqual({ id: 1, title: "Lost", price: 1 });
      (await api.next()).refuse();
      await expect(first).rejects.toMatchObject({ status: 422 });
      expect(list.value[0]).toEqual(book(1, { price: 1 }));
      (await api.next()).answer();
      await second;
      expect(list.value).toEqual(api.rows);
    }),
  );

  it(
    "keeps a pending edit over a list that arrives, and falls back to that list",
    loaded(async (api) => {
      const editing = edit(1, { title: "Mine" });
      api.rows[0] = book(1, { title: "Theirs", price: 1 });
      api.hold(/PATCH/);
      await books.action.list();
      expect(list.value[0]).toEqual({ id: 1, title: "Mine", price: 1 });
      (await api.next()).refuse();
      await expect(editing).rejects.toThrow(/books\.update/);
      expect(list.value).toEqual(api.rows);
    }),
  );

  it(
    "sends the edit of a new row to its real id, and never shows the row unedited",
    loaded(async (api) => {
      const writes = [create(), edit(newest().id, { title: "Edited" })];
      const seen = new Set<string>();
      watch(list, () => seen.add(titlesOf(list).join()), { flush: "sync", immediate: true });
      (await api.next()).answer();
      (await api.next()).answer();
      await Promise.all(writes);
      expect(api.takeLog()).toEqual(["POST /books", "PATCH /books/3"]);
      expect(list.value).toEqual(api.rows);
      expect([...seen].filter((titles) => titles.includes("New"))).toEqual([]);
    }),
  );

  it(
    "deletes a new row by its real id, and never shows it again",
    loaded(async (api) => {
      const writes = [create(), books.action.delete({ params: { id: newest().id } })];
      const seen = new Set<string>();
      watch(list, () => seen.add(idsOf(list).join()), { flush: "sync", immediate: true });
      (await api.next()).answer();
      (await api.next()).answer();
      await Promise.all(writes);
      expect(api.takeLog()).toEqual(["POST /books", "DELETE /books/3"]);
      expect([...seen]).toEqual(["1,2"]);
    }),
  );

  it(
    "sends no edit for a row whose create failed",
    loaded(async (api) => {
      const writes = Promise.allSettled([create(), edit(newest().id, { price: 2 })]);
      (await api.next()).refuse();
      expect(await writes).toMatchObject([
        { reason: { status: 422 } },
        { reason: { message: expect.stringMatching(/books\.update: .*never created/) } },
      ]);
      expect([api.takeLog(), list.value]).toEqual([["POST /books"], someBooks(2)]);
    }),
  );

  it(
    "puts the real id into a body that holds the temporary one",
    loaded(async (api) => {
      api.hold(false);
      await Promise.all([create(), books.action.replace({ params: newest(), body: { ...newest(), price: 2 } })]);
      expect(api.requests.at(-1)!.body).toEqual({ id: 3, title: "New", price: 2 });
      expect(list.value).toEqual(api.rows);
    }),
  );

  it(
    "sends a waiting body as it was when the call was made",
    loaded(async (api) => {
      api.hold(false);
      const body = { title: "Saved" };
      const writes = [create(), edit(newest().id, body)];
      body.title = "Typed later";
      await Promise.all(writes);
      expect(api.rows[2]!.title).toBe("Saved");
    }),
  );

  it(
    "keeps writes in order when one names the row by its temporary id and the next by its real one",
    loaded(async (api) => {
      api.hold(false);
      const creating = create();
      const { id } = newest();
      await creating;
      await Promise.all([edit(id, { title: "First" }), edit(3, { title: "Second" })]);
      expect([api.rows[2]!.title, newest().title]).toEqual(["Second", "Second"]);
    }),
  );

  it(
    "gives each new row its own id, whichever reply comes first",
    loaded(async (api) => {
      const writes = [create("A"), edit(newest().id, { price: 2 }), create("B"), edit(newest().id, { price: 3 })];
      const posts = [await api.next(), await api.next()];
      api.hold(false);
      for (const post of posts.reverse()) post.answer();
      await Promise.all(writes);
      expect(Object.fromEntries(api.rows.slice(2).map(({ title, price }) => [title, price]))).toEqual({ A: 2, B: 3 });
      expect(list.value.toSorted((a, b) => a.id - b.id)).toEqual(api.rows);
    }),
  );

  it(
    "does not bring back a deleted row when its create and a list are both answered late",
    loaded(async (api) => {
      const creating = create();
      const post = await api.next();
      post.apply();
      api.hold(false);
      await books.action.list();
      await books.action.delete({ params: { id: 3 } });
      api.hold();
      const reading = books.action.list();
      const read = await api.next();
      post.answer();
      await creating;
      read.answer();
      await reading;
      expect(list.value).toEqual(someBooks(2));
    }),
  );

  it(
    "lets a list replace an older direct write, though a slow edit spans them both",
    loaded(async (api) => {
      const editing = edit(1, { price: 1 });
      const patch = await api.next();
      books.model.rows.patch({ id: 2, title: "Local" });
      const reading = books.action.list();
      const read = await api.next();
      patch.answer();
      await editing;
      read.answer();
      await reading;
      expect(list.value).toEqual(api.rows);
    }),
  );

  it(
    "takes back a cancelled write, and lets the one behind it go out",
    loaded(async (api) => {
      const controller = new AbortController();
      const first = edit(1, { price: 1 });
      const cancelled = books.action.update({ params: { id: 1 }, body: { title: "No" }, signal: controller.signal });
      const third = edit(1, { price: 3 });
      controller.abort();
      await expect(cancelled).rejects.toMatchObject({ name: "AbortError" });
      expect(list.value[0]).toEqual(book(1, { price: 3 }));
      (await api.next()).answer();
      (await api.next()).answer();
      await Promise.all([first, third]);
      expect(api.requests.slice(1).map(({ body }) => body)).toEqual([{ price: 1 }, { price: 3 }]);
    }),
  );

  it(
    "leaves nothing of pending writes after a reset",
    loaded(async () => {
      const writes = Promise.allSettled([create(), edit(newest().id, { price: 2 })]);
      resetStore(books);
      expect(await writes).toMatchObject([{ reason: { name: "AbortError" } }, { reason: { name: "AbortError" } }]);
      expect(list.value).toEqual([]);
    }),
  );

  it(
    "serializes what the server confirmed, and no pending write",
    loaded(async (api) => {
      const editing = edit(1, { title: "Pending" });
      expect(JSON.stringify(api.scope.serialize().state)).not.toContain("Pending");
      (await api.next()).answer();
      await editing;
      expect(JSON.stringify(api.scope.serialize().state)).toContain("Pending");
    }),
  );
});

it("shows what an optimistic function returns, then what the server says", () =>
  withRest(async () => {
    const store = createStore({
      name: "books",
      model: ({ one }) => ({ current: one(bookShape, { default: () => book(1) }) }),
      action: ({ api }) => ({
        save: api.patch(
          { url: "/books/:id", optimistic: ({ params }) => ({ title: `Saving ${params.id}` }) },
          { model: "current", mode: "patch" },
        ),
      }),
    });
    const saving = store.action.save({ params: { id: 1 }, body: { price: 1 } });
    expect(store.model.current.value).toEqual(book(1, { title: "Saving 1" }));
    await expect(store.action.save({ params: { id: 1 } })).rejects.toMatchObject({ name: "ActionConcurrentError" });
    await saving;
    expect(store.model.current.value).toEqual(book(1, { price: 1 }));
  }));

it("gives a new row a temporary id of the identifier's type, and zero values for what the server owns", () =>
  withRest(
    async () => {
      const tagShape = shape((f) => ({ id: f.string(), name: f.string(), uses: f.number().meta({ readonly: true }) }));
      const tags = createResource({ name: "tags", url: "/tags", shape: tagShape, optimistic: true });
      await tags.action.list();
      const creating = tags.action.create({ body: { name: "vue" } });
      expect(tags.view.list.value).toEqual([{ id: expect.stringMatching(/^temp-/), name: "vue", uses: 0 }]);
      await creating;
      expect(tags.view.list.value).toEqual([{ id: "t1", name: "vue", uses: 4 }]);
    },
    [],
    { item: (row) => ({ ...row, id: `t${row.id}`, uses: 4 }) },
  ));

it("makes a reply to a new comment wait for that comment's real id", () =>
  withRest(async (api) => {
    const commentShape = shape((f) => ({ id: f.number(), parent: f.number().nullable() }));
    const comments = createResource({ name: "comments", url: "/comments", shape: commentShape, optimistic: true });
    await comments.action.list();
    await Promise.all([
      comments.action.create({ body: { parent: null } }),
      comments.action.create({ body: { parent: comments.view.list.value[0]!.id } }),
    ]);
    expect(api.rows).toEqual([
      { id: 1, parent: null },
      { id: 2, parent: 1 },
    ]);
    expect(comments.view.list.value).toEqual(api.rows);
  }, []));
