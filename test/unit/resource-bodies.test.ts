import { createResource, shape, ShapeError } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book } from "../support/books";
import { takeLogs } from "../support/console";
import { bookResource, withRest } from "../support/rest";

const postShape = shape((f) => ({
  id: f.number(),
  title: f.string().min(1),
  state: f.string().default("draft").meta({ alias: "post_state" }),
  topic: f.string().default("misc").nullable(),
  note: f.string().optional(),
  views: f.number().meta({ readonly: true }),
}));
const posts = createResource({ name: "posts", url: "/posts", shape: postShape });
const stored = () => [{ id: 1, title: "One", post_state: "live", topic: "vue", note: "Hi", views: 5 }];
const counting = { save: (row: { id: number }) => ({ views: 0, ...row }) };

it("creates with defaults and aliases, and without the identifier or read-only fields", () =>
  withRest(
    async (api) => {
      await posts.action.create({ body: { title: "New", views: 9 } as never });
      expect(api.requests[0]!.body).toEqual({ title: "New", post_state: "draft", topic: "misc" });
    },
    stored(),
    counting,
  ));

it("updates the given fields alone, and fills in no defaults", () =>
  withRest(async (api) => {
    await posts.action.update({ params: { id: 1 }, body: { title: "Two" } });
    await posts.action.update({ params: { id: 1 }, body: { state: "old", topic: null } });
    expect(api.requests.map(({ body }) => body)).toEqual([{ title: "Two" }, { post_state: "old", topic: null }]);
  }, stored()));

it("sends nothing when a body does not fit the shape", () =>
  withRest(async (api) => {
    await expect(posts.action.create({ body: { title: "" } })).rejects.toThrow(/posts\.create: .*"title"/);
    await expect(posts.action.update({ params: { id: 1 }, body: { title: "" } })).rejects.toThrow(ShapeError);
    await expect(posts.action.replace({ params: { id: 1 }, body: {} as never })).rejects.toThrow(ShapeError);
    expect(api.requests).toEqual([]);
  }));

it.each([
  ["plain", postShape],
  ["strict", postShape.strict()],
  ["loose", postShape.loose()],
])("takes a whole row of a %s shape as a body, and leaves out its read-only fields", (_, rowShape) =>
  withRest(async (api) => {
    const store = createResource({ name: "posts", url: "/posts", shape: rowShape as typeof postShape });
    const row = await store.action.get({ params: { id: 1 } });
    await store.action.update({ params: { id: 1 }, body: row });
    await store.action.replace({ params: { id: 1 }, body: row });
    const sent = { id: 1, title: "One", post_state: "live", topic: "vue", note: "Hi" };
    expect(api.requests.slice(1).map(({ body }) => body)).toEqual([sent, sent]);
  }, stored()),
);

it("checks a refinement of the whole row on create, and lets an update send one field", () =>
  withRest(async () => {
    const span = shape((f) => ({ id: f.number(), from: f.number(), to: f.number() }));
    const spans = createResource({ name: "spans", url: "/spans", shape: span.refine(({ from, to }) => from < to) });
    await expect(spans.action.create({ body: { from: 2, to: 1 } })).rejects.toThrow(ShapeError);
    expect(await spans.action.update({ params: { id: 1 }, body: { to: 9 } })).toEqual({ id: 1, from: 1, to: 9 });
  }, [{ id: 1, from: 1, to: 2 }]));

it("takes its own schemas for the bodies", () =>
  withRest(
    async (api) => {
      const create = shape((f) => ({ title: f.string(), secret: f.string().min(3) }));
      const update = shape((f) => ({ reason: f.string() }));
      const store = createResource({ name: "posts", url: "/posts", shape: postShape, input: { create, update } });
      await expect(store.action.create({ body: { title: "A", secret: "" } })).rejects.toThrow(/"secret"/);
      expect(await store.action.create({ body: { title: "A", secret: "abc" } })).not.toHaveProperty("secret");
      await store.action.update({ params: { id: 1 }, body: { reason: "typo" } });
      expect(api.requests.map(({ body }) => body)).toEqual([{ title: "A", secret: "abc" }, { reason: "typo" }]);
    },
    stored(),
    counting,
  ));

it("clears an optional field that a replace left out", () =>
  withRest(async () => {
    await posts.action.list();
    await posts.action.replace({ params: { id: 1 }, body: { title: "Two" } });
    expect(posts.view.list.value).toEqual([{ id: 1, title: "Two", state: "draft", topic: "misc", views: 5 }]);
  }, stored()));

it("never leaves a row without a required field after a replace", () =>
  withRest(
    async () => {
      const create = shape((f) => ({ note: f.string() }));
      const store = createResource({ name: "posts", url: "/posts", shape: postShape, input: { create } });
      await store.action.list();
      await store.action.replace({ params: { id: 1 }, body: { note: "New" } });
      expect(store.view.list.value).toMatchObject([{ title: "One", note: "New" }]);
    },
    stored(),
    { item: () => undefined },
  ));

it("warns that a replace may erase fields which the shape lacks", () =>
  withRest(
    async (api) => {
      const books = bookResource();
      await books.action.list();
      await books.action.update({ params: { id: 2 }, body: { price: 1 } });
      expect(takeLogs()).toEqual([]);
      await books.action.replace({ params: { id: 2 }, body: books.view.list.value[1]! });
      expect(takeLogs()).toEqual([expect.stringMatching(/books\.replace: .*isbn.*use update/)]);
      expect(api.requests.at(-1)!.body).toEqual(book(2, { price: 1 }));
    },
    [book(1), book(2, { isbn: "0-1" })],
  ));
