import { ActionApiMethod, createStore } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { ref } from "vue";
import { book, bookShape, testScope } from "../support/books";
import { serve } from "../support/server";

async function saver(method, more = {}) {
  const server = await serve(() => book(7));
  const scope = testScope({ action: { endpoint: server.url, concurrent: "allow" } });
  const store = createStore({
    name: "books",
    model: ({ one }) => ({ current: one(bookShape, { nullable: true }) }),
    view: ({ from }) => ({ current: from("current") }),
    action: ({ api }) => ({ save: api({ url: "/book", method, ...more }, { model: "current", mode: "set" }) }),
  });
  return {
    save: () => scope.run(() => store.action.save({ body: { title: "Dune" } })),
    sent: () => server.requests.map(({ method, text }) => `${method} ${text}`.trim()),
  };
}

it("sends by a fixed method, and commits the reply", async () => {
  const { save, sent } = await saver(ActionApiMethod.PUT);
  expect(await save()).toEqual({ current: book(7) });
  expect(sent()).toEqual(['PUT {"title":"Dune"}']);
});

it("asks a function of the views for the method at each call", async () => {
  const { save, sent } = await saver((view) => (view.current.value ? "PATCH" : "POST"));
  await save();
  await save();
  expect(sent()).toEqual(['POST {"title":"Dune"}', 'PATCH {"title":"Dune"}']);
});

it("treats each call as the read or the write that its ref says", async () => {
  const method = ref("GET");
  const { save, sent } = await saver(method, { staleTime: 60_000 });
  await save();
  await save();
  method.value = "POST";
  await save();
  await save();
  expect(sent()).toEqual(["GET", 'POST {"title":"Dune"}', 'POST {"title":"Dune"}']);
});

it("keeps the method of a call that waits for its row's real id", async () => {
  const server = await serve(() => book(7));
  const scope = testScope({ action: { endpoint: server.url } });
  const method = ref("PUT");
  const store = createStore({
    name: "books",
    model: ({ many }) => ({ list: many(bookShape) }),
    action: ({ api }) => ({
      create: api.post({ url: "/books", optimistic: true }, { model: "list", mode: "add" }),
      like: api({ url: "/books/:id/like", method }),
    }),
  });
  const calls = scope.run(() => [
    store.action.create({ body: { title: "Dune" } }),
    store.action.like({ params: { id: store.model.list.value[0].id } }),
  ]);
  method.value = "DELETE";
  await Promise.all(calls);
  expect(server.requests[1]).toMatchObject({ method: "PUT", path: "/books/7/like" });
});
