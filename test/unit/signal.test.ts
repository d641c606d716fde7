import { once } from "node:events";
import { createStore } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookStore, withApi } from "../support/books";

const page = createStore({
  name: "page",
  action: ({ handler }) => ({
    download: handler<string>(({ payload, signal }) => fetch(payload, { signal }), { concurrent: "cancel" }),
    load: handler(({ signal }) =>
      Promise.all([bookStore.action.list({ signal }), bookStore.action.get({ params: { id: 1 } })]),
    ),
  }),
});
const aborted = { name: "AbortError" };

it("closes a request that it was passed to, when a newer call cancels the handler", () =>
  withApi(undefined, async (server) => {
    const first = page.action.download({ payload: server.url });
    const closed = once((await server.request(0)).res, "close");
    const second = page.action.download({ payload: server.url });
    await expect(first).rejects.toMatchObject(aborted);
    await closed;
    (await server.request(1)).json({});
    await second;
    expect([page.action.download.status.value, page.action.download.error.value]).toEqual(["success", null]);
  }));

it.each(["abort()", "the caller's signal"])(
  "cancels the child actions that it was passed to, and no other, on %s",
  (way) =>
    withApi(undefined, async (server) => {
      const caller = new AbortController();
      const loading = page.action.load({ signal: caller.signal });
      await server.request(1);
      if (way === "abort()") page.action.load.abort();
      else caller.abort();
      await expect(loading).rejects.toMatchObject(aborted);

      for (const { path, json } of server.requests) json(path === "/books" ? [book(1)] : book(1));
      await bookStore.action.get.whenIdle();
      expect([bookStore.model.list.value, bookStore.model.current.value]).toEqual([[], book(1)]);
      expect([page.action.load.status.value, bookStore.action.list.status.value]).toEqual(["idle", "idle"]);
    }),
);
