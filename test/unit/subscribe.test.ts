import { resetStore, type StoreEvent, subscribeStore } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { effectScope } from "vue";
import { book, bookStore, testScope, withApi } from "../support/books";
import { takeLogs } from "../support/console";

const { list } = bookStore.model;

function trace(options?: { once: boolean }) {
  const lines: string[] = [];
  const note = (phase: string) => (event: StoreEvent) =>
    lines.push(`${phase} ${event.type} ${event.name}${event.error ? ` ${event.error.name}` : ""}`);
  const listeners = { before: note("before"), success: note("success"), error: note("error"), after: note("after") };
  return { lines, stop: subscribeStore(bookStore, listeners, options) };
}

it("tells of a commit before and after the state changes", () =>
  testScope().run(() => {
    const seen: unknown[] = [];
    const note = (event: StoreEvent) => seen.push([event, list.value.length]);
    subscribeStore(bookStore, { before: note, success: note });
    list.add(book(1));
    const event = { type: "commit", store: "books", name: "list", mode: "add", value: book(1), source: "direct" };
    expect(seen).toEqual([
      [event, 0],
      [event, 1],
    ]);
  }));

it("tells of an action around its commit, with its call and result", () =>
  withApi(
    () => book(1),
    async () => {
      const { lines } = trace();
      const success = vi.fn();
      subscribeStore(bookStore, { success });
      await bookStore.action.get({ params: { id: 1 } });
      expect(lines).toEqual([
        "before action get",
        "before commit current",
        "success commit current",
        "after commit current",
        "success action get",
        "after action get",
      ]);
      expect(success.mock.calls).toMatchObject([
        [{ source: "reply" }],
        [{ call: { params: { id: 1 } }, result: { current: book(1) } }],
      ]);
    },
  ));

it("tells of a failed action, a cancelled one and a refused commit", () =>
  withApi(
    ({ json }) => json({}, 404),
    async () => {
      const { lines } = trace();
      await expect(bookStore.action.list()).rejects.toThrow("404");
      const cancelled = bookStore.action.list();
      bookStore.action.list.abort();
      await expect(cancelled).rejects.toThrow("cancelled");
      expect(() => list.remove({})).toThrow("empty matcher");
      expect(lines).toEqual(
        [
          ["action", "ActionApiError"],
          ["action", "AbortError"],
          ["commit", "ActionCommitError"],
        ].flatMap(([type, error]) => [
          `before ${type} list`,
          `error ${type} list ${error}`,
          `after ${type} list ${error}`,
        ]),
      );
    },
  ));

it("calls each listener once with `once`", () =>
  testScope().run(() => {
    const { lines } = trace({ once: true });
    list.add(book(1));
    list.add(book(2));
    expect(lines).toEqual(["before commit list", "success commit list", "after commit list"]);
  }));

it("does not give a commit to a subscription that was made after it", () =>
  testScope().run(() => {
    let heard = 0;
    const listen = () => subscribeStore(bookStore, { success: () => ++heard < 9 && listen() }, { once: true });
    listen();
    list.add(book(1));
    list.add(book(2));
    expect(heard).toBe(2);
  }));

it("ends when it is stopped, or with its component", () =>
  withApi(
    () => [],
    async () => {
      const stopped = trace();
      stopped.stop();
      const component = effectScope();
      const unmounted = component.run(trace)!;
      component.stop();
      await bookStore.action.list();
      expect([...stopped.lines, ...unmounted.lines]).toEqual([]);
    },
  ));

it("outlives a reset, and hears of it", () =>
  testScope().run(() => {
    const sources: unknown[] = [];
    subscribeStore(bookStore, { success: (event) => event.type === "commit" && sources.push(event.source) });
    resetStore(bookStore);
    list.add(book(1));
    expect(sources).toEqual(["reset", "reset", "direct"]);
  }));

it("hears nothing of another scope", () => {
  const { lines } = testScope().run(trace);
  testScope().run(() => list.add(book(1)));
  expect(lines).toEqual([]);
});

it("logs a listener that throws, and stops neither the commit nor other listeners", () =>
  testScope().run(() => {
    subscribeStore(bookStore, {
      before() {
        throw new Error("Oops");
      },
    });
    const { lines } = trace();
    list.add(book(1));
    expect(list.value).toEqual([book(1)]);
    expect(lines).toHaveLength(3);
    expect(takeLogs()).toEqual([expect.stringMatching(/books.*Oops/)]);
  }));

it("lets a listener write to the store", () =>
  testScope().run(() => {
    subscribeStore(bookStore, { success: () => list.add(book(2)) }, { once: true });
    list.add(book(1));
    expect(list.value).toEqual([book(1), book(2)]);
  }));
