import { createStore, useStoreAction } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { reactive } from "vue";
import { testScope } from "../support/books";
import { serve } from "../support/server";
import { failure } from "./wire";

async function isolated(key) {
  const server = await serve(() => ({}));
  const store = createStore({
    name: "books",
    action: ({ api, handler }) => ({
      read: api.get({ url: "/books/:id" }),
      save: api.post({ url: "/books/:id" }),
      work: handler(() => {}),
    }),
  });
  return testScope({ action: { endpoint: server.url } }).run(() => useStoreAction(store, key, { isolated: true }));
}

it("holds what ran, when the given objects change afterwards", async () => {
  const { execute, params, query } = await isolated("read");
  const call = { params: reactive({ id: 1 }), query: { tags: ["a"] } };
  const running = execute(call);
  call.params.id = 2;
  call.query.tags.push("b");
  await running;
  expect([params.value, query.value]).toEqual([{ id: 1 }, { tags: ["a"] }]);
});

it("holds a copy of a payload, and takes one that holds itself", async () => {
  const { execute, payload } = await isolated("work");
  const node = { names: ["a"], parent: {} };
  await execute({ payload: node });
  node.names.push("b");
  expect(payload.value).toEqual({ names: ["a"], parent: {} });
  node.parent = node;
  await execute({ payload: node });
  expect(payload.value).toBe(node);
});

it.each(["read", "save"])("ignores a call of %s that is blocked, skipped or aborted already", async (key) => {
  const { execute, params } = await isolated(key);
  const running = execute({ params: { id: 1 } });
  const blocked = failure(execute({ params: { id: 2 } }));
  const skipped = execute({ params: { id: 3 }, concurrent: "skip" });
  await Promise.all([running, skipped, execute({ params: { id: 4 }, signal: AbortSignal.abort() })]);
  expect((await blocked).name).toBe("ActionConcurrentError");
  expect(params.value).toEqual({ id: 1 });
});

it("follows a call that cancels another, and one that the cache answers", async () => {
  const { execute, params } = await isolated("read");
  await execute({ params: { id: 1 }, staleTime: 60_000 });
  await Promise.all([execute({ params: { id: 2 } }), execute({ params: { id: 3 }, concurrent: "cancel" })]);
  expect(params.value).toEqual({ id: 3 });
  await execute({ params: { id: 1 }, staleTime: 60_000 });
  expect(params.value).toEqual({ id: 1 });
});

it("is cleared by reset", async () => {
  const { execute, reset, params, query, status } = await isolated("read");
  await execute({ params: { id: 1 }, query: { page: 2 } });
  reset();
  expect([params.value, query.value, status.value]).toEqual([undefined, undefined, "idle"]);
});
