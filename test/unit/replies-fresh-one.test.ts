import { createStore, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { serve } from "../support/server";

const userShape = shape((f) => ({ id: f.number(), name: f.string(), theme: f.string().default("light") }));
const ada = { id: 5, name: "Ada", theme: "light" };

async function profile(method, url, reply, { model = {}, options = {} } = {}) {
  const server = await serve(() => reply);
  const scope = testScope({ action: { endpoint: server.url } });
  const store = createStore({
    name: "profile",
    model: ({ one }) => ({ me: one(userShape, model) }),
    action: ({ api }) => ({ run: api[method]({ url }, { model: "me", mode: "patch", options }) }),
  });
  return {
    run: () => scope.run(() => store.action.run({ params: { org: 7, id: 5 } })),
    set: (row) => scope.run(() => store.model.me.set(row)),
    me: () => scope.run(() => store.model.me.value),
  };
}

it.each([
  ["get", "/me", {}],
  ["get", "/users/:id", {}],
  ["patch", "/me", {}],
  ["patch", "/orgs/:org/profile", {}],
  ["get", "/me", { nullable: true }],
  ["get", "/me", { default: () => userShape.defaults({ id: -1 }) }],
])("gives a fresh model the row that %s %s patches in, with options %o", async (method, url, model) => {
  const { run, me } = await profile(method, url, { id: 5, name: "Ada" }, { model });
  await run();
  expect(me()).toEqual(ada);
});

it("keeps what was set on a fresh model before its row came", async () => {
  const { run, set, me } = await profile("get", "/me", { id: 5, name: "Ada" });
  set(userShape.defaults({ theme: "dark" }));
  await run();
  expect(me()).toEqual({ ...ada, theme: "dark" });
});

it("leaves a fresh model alone when some row is edited by its URL", async () => {
  const { run, me } = await profile("patch", "/users/:id", ada);
  await run();
  expect(me()).toEqual(userShape.defaults());
});

it("makes up no row for a null model from a part of one, and warns", async () => {
  const { run, me } = await profile("get", "/me", { id: 5 }, { model: { nullable: true } });
  await run();
  expect(me()).toBeNull();
  expect(takeLogs()).toEqual([expect.stringContaining('"me" has no row with id 5 to patch')]);
});

it("warns when a read is dropped because the model holds another row", async () => {
  const { run, set, me } = await profile("get", "/me", { id: 6, name: "Bob" });
  set(ada);
  await run();
  expect(me()).toEqual(ada);
  expect(takeLogs()).toEqual([expect.stringContaining("use the mode SET")]);
});

it("applies a reply with no id under rowFromUrl: false", async () => {
  const { run, me } = await profile("patch", "/orgs/:org/profile", { name: "Ada" }, { options: { rowFromUrl: false } });
  await run();
  expect(me()).toEqual({ ...ada, id: 0 });
});

it("names rowFromUrl when a parent's id was taken for the row's", async () => {
  const { run } = await profile("patch", "/orgs/:org/profile", { name: "Ada" });
  await run();
  expect(takeLogs()).toEqual([expect.stringContaining("rowFromUrl: false")]);
});
