import {
  createResource,
  createStore,
  persist,
  shape,
  useResourceItem,
  useResourceList,
  useStoreForm,
} from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import * as z from "zod/mini";
import { testScope } from "../support/books";
import { REQUIRED } from "../support/forms";
import { restApi } from "../support/rest";
import { onScreen, settled } from "../support/screen";
import { serve } from "../support/server";
import { idle } from "./persist-support";

// Nothing here builds a classic schema, so Zod has no locale and no memoizer, as in an app on zod/mini alone.

const authorShape = z.object({
  id: z.number(),
  name: z.string().check(z.minLength(2), z.meta({ alias: "full_name" })),
  born: z.nullable(z.date().register(z.globalRegistry, { format: "date" })),
  role: z._default(z.enum(["author", "editor"]), "author"),
  sales: z.number().check(z.meta({ readonly: true })),
});
const verne = { id: 1, full_name: "Verne", born: "1828-02-08", role: "editor", sales: 9 };

it.each([
  ["a check", z.string().check(z.meta({ identifier: true, alias: "ISBN" }))],
  ["the registry", z.string().register(z.globalRegistry, { identifier: true, alias: "ISBN" })],
  [
    "a wrapped field",
    z.readonly(
      z
        .string()
        .check(z.meta({ identifier: true, alias: "ISBN" }))
        .check(z.minLength(1)),
    ),
  ],
])("takes the identifier and the alias from %s", async (_, isbn) => {
  const server = await serve(() => [{ ISBN: "b", title: "New" }]);
  const store = createStore({
    name: "books",
    model: ({ many }) => ({ list: many(z.object({ isbn, title: z.string() })) }),
    action: ({ api }) => ({ refresh: api.get({ url: "/books" }, { model: "list", mode: "patch" }) }),
  });
  await testScope({ action: { endpoint: server.url } }).run(async () => {
    store.model.list.set(["a", "b"].map((isbn) => ({ isbn, title: "Old" })));
    await store.action.refresh();
    expect(store.model.list.value.map(({ title }) => title)).toEqual(["Old", "New"]);
  });
});

it("names the field of a reply or an input that does not fit", async () => {
  const server = await serve(() => [verne, { ...verne, id: 2, sales: null }]);
  const store = createStore({
    name: "authors",
    model: ({ many }) => ({ list: many(authorShape) }),
    action: ({ api }) => ({
      list: api.get(
        { url: "/", queryInput: z.object({ page: z._default(z.int(), 1) }) },
        { model: "list", mode: "set" },
      ),
      rename: api.post({ url: "/", input: z.pick(authorShape, { name: true }) }),
    }),
  });
  const { run } = testScope({ action: { endpoint: server.url } });
  await expect(run(() => store.action.list())).rejects.toThrow('row 1 (id 2) does not fit the shape: "sales" is null');
  await expect(run(() => store.action.rename({ body: { name: "V" } }))).rejects.toThrow('"name" is the given text');
  expect(server.requests.map(({ url }) => url)).toEqual(["/?page=1"]);
});

it("gives a schema its defaults, and makes shapes from it", () => {
  const author = shape(authorShape);
  expect(author.defaults({ name: "Verne" })).toEqual({ id: 0, name: "Verne", born: null, role: "author", sales: 0 });
  expect(shape.pick(author, { role: true }).defaults()).toEqual({ role: "author" });
  expect(shape.omit(author, { born: true, sales: true, role: true }).defaults()).toEqual({ id: 0, name: "" });
  expect(shape.extend(author, { bio: z.string() }).defaults()).toMatchObject({ bio: "", role: "author" });
});

it("edits a resource's row in a form, beside a light list", async () => {
  const api = await restApi([verne], { list: (rows) => rows.map(({ id, full_name }) => ({ id, full_name })) });
  const listShape = z.pick(authorShape, { id: true, name: true });
  const authors = createResource({ name: "authors", url: "/authors", shape: authorShape, listShape });
  const { list, item, form } = onScreen(api.scope, () => {
    const item = useResourceItem(authors, 1);
    const form = useStoreForm(authors, "update", { initial: item.row, params: { id: 1 } });
    return { list: useResourceList(authors), item, form };
  });
  await Promise.all([settled(list), settled(item)]);

  Object.assign(form.values, { name: "J", role: "" });
  await form.submit();
  expect(form.errors.value).toMatchObject({ name: "Use at least 2 characters.", role: expect.any(String) });
  Object.assign(form.values, { name: "", role: "editor" });
  expect(form.errors.value).toEqual({ name: REQUIRED });

  Object.assign(form.values, { name: "Jules Verne", born: "1828-02-09" });
  await form.submit();
  expect(api.requests.find(({ method }) => method === "PATCH").body).toEqual({
    full_name: "Jules Verne",
    born: "1828-02-09",
  });
  expect(list.rows.value[0].name).toBe("Jules Verne");
});

it.each([
  ["a union", z.union, (row) => row],
  ["a discriminated union", (members) => z.discriminatedUnion("kind", members), (row) => row],
  ["an intersection", z.union, (row) => z.intersection(row, z.looseObject({ id: z.int() }))],
])("creates and updates the rows of %s", async (_, unite, wrap) => {
  const api = await restApi([]);
  const card = z.object({ id: z.number(), kind: z.literal("card"), fee: z.number() });
  const bank = z.object({ id: z.number(), kind: z.literal("bank"), fee: z.bigint() });
  const payments = createResource({ name: "payments", url: "/payments", shape: wrap(unite([card, bank])) });
  await api.scope.run(async () => {
    await payments.action.create({ body: { kind: "card", fee: 2 } });
    await payments.action.update({ params: { id: 1 }, body: { fee: 3 } });
    expect(payments.model.rows.value).toEqual([{ id: 1, kind: "card", fee: 3 }]);
  });
  expect(api.rows).toEqual([{ id: 1, kind: "card", fee: 3 }]);
});

it("opens stored rows, with the default of a new field", async () => {
  const fields = {
    id: z.number(),
    seen: z.date(),
    size: z.pipe(
      z.string(),
      z.transform((text) => text.length),
    ),
    note: z.lazy(() => z.string()),
  };
  const open = (row) => {
    const store = createStore({ name: "visits", model: ({ many }) => ({ list: many(row) }), extensions: [persist()] });
    return { list: store.model.list, run: testScope().run };
  };
  const visit = { id: 1, seen: new Date(5), size: 3, note: "a" };
  const before = open(z.object(fields));
  before.run(() => before.list.add(visit));
  await idle();

  const after = open(z.object({ ...fields, count: z.prefault(z.number(), 1) }));
  expect(after.run(() => after.list.value)).toEqual([{ ...visit, count: 1 }]);
});
