import { EVENTS, type HarlemPlugin } from "@harlem/core";
import { configureStores, createStore, type StoreExtension } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { onScopeDispose } from "vue";
import { book, bookShape, bookStore, testScope, withApi } from "../support/books";
import { takeLogs } from "../support/console";

const storeWith = (...extensions: StoreExtension[]) =>
  createStore({ name: "shelf", model: ({ many }) => ({ list: many(bookShape) }), extensions });

it("runs an extension once per scope, at the store's first use, and ends it with the scope", () => {
  const lines: string[] = [];
  const trace: StoreExtension = (store) => {
    lines.push(`start ${store.name}`);
    store.on(EVENTS.mutation.success, (event) => lines.push(`${event!.data.name} → ${store.state.list.length}`));
    onScopeDispose(() => lines.push("end"));
  };
  const { list } = storeWith(trace).model;
  expect(lines).toEqual([]);
  const [first, second] = [testScope(), testScope()];
  for (const scope of [first, first, second]) scope.run(() => list.add(book(1)));
  first.dispose();
  expect(lines).toEqual(["start shelf", "list:add → 1", "list:add → 2", "start shelf", "list:add → 1", "end"]);
});

it("builds on a value that an extension has put into the state", () =>
  testScope().run(() => {
    const { list } = storeWith((store) => store.write("seed", "test", (state) => void (state.list = [book(1)]))).model;
    list.add(book(2));
    expect(list.value).toEqual([book(1), book(2)]);
  }));

it("logs an extension that throws, and runs the next", () =>
  testScope().run(() => {
    const next = vi.fn();
    const broken = () => {
      throw new Error("Oops");
    };
    storeWith(broken, next).model.list.add(book(1));
    expect(next).toHaveBeenCalledOnce();
    expect(takeLogs()).toEqual([expect.stringMatching(/shelf.*Oops/)]);
  }));

it("installs a Harlem plugin once per scope, however often it is named", () => {
  const plugin = vi.fn<HarlemPlugin>();
  const shelf = storeWith();
  for (const scope of [testScope({ plugins: [plugin] }), testScope()]) {
    scope.run(() => {
      bookStore.model.list.add(book(1));
      configureStores({ plugins: [plugin, plugin] });
      shelf.model.list.add(book(1));
      configureStores({ plugins: [plugin] });
    });
  }
  expect(plugin).toHaveBeenCalledTimes(2);
});

it("tells a Harlem plugin of its own scope's stores, commits and actions", () => {
  const lines: string[] = [];
  const plugin: HarlemPlugin = (_app, bus) => {
    for (const name of [EVENTS.store.created, EVENTS.mutation.success, EVENTS.action.success])
      bus.on(name, (event) => lines.push(`${name} ${event!.store} ${event!.data.name ?? ""}`.trim()));
  };
  return withApi(
    () => [book(1)],
    async () => {
      await bookStore.action.list();
      testScope().run(() => bookStore.model.list.reset());
      expect(lines).toEqual(["store:created books", "mutation:success books list:set", "action:success books list"]);
    },
    { plugins: [plugin] },
  );
});
