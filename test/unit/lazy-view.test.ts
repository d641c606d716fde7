import { createStore, resetAllStores, useStoreView } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { createSSRApp, h } from "vue";
import { renderToString } from "vue/server-renderer";
import { book, bookShape, testScope } from "../support/books";

const idle = () => new Promise((resolve) => setImmediate(resolve));

/** A store whose lazy view ends when the test says so, or by itself with `answer`. */
function setUp(answer?: (count: number) => string) {
  const runs: (PromiseWithResolvers<string> & { count: number })[] = [];
  const store = createStore({
    name: "cart",
    model: ({ many }) => ({ lines: many(bookShape), other: many(bookShape) }),
    view: ({ lazy }) => ({
      quote: lazy(
        ["lines"],
        async ({ length: count }) => {
          const run = { ...Promise.withResolvers<string>(), count };
          // A view that starts itself again and again then fails the test, and does not hang it.
          if (runs.push(run) < 20 && answer) run.resolve(answer(count));
          return run.promise;
        },
        { initial: "none" },
      ),
    }),
  });
  function use() {
    const { data, evaluating, error } = useStoreView(store, "quote");
    return () => [data.value, evaluating.value, error.value?.message];
  }
  return { store, runs, use, ...store.model };
}

it("runs when it is first read, and again only when its models change", () =>
  testScope().run(async () => {
    const { runs, use, lines, other } = setUp((count) => `${count} lines`);
    const state = use();
    lines.add(book(1));
    expect(runs).toEqual([]);
    expect(state()).toEqual(["none", true, undefined]);
    await idle();
    other.add(book(1));
    expect(state()).toEqual(["1 lines", false, undefined]);
    lines.add(book(2));
    expect(state()).toEqual(["1 lines", true, undefined]);
    await idle();
    expect(state()).toEqual(["2 lines", false, undefined]);
    expect(runs).toHaveLength(2);
  }));

it("shows the latest evaluation, whichever ends last", () =>
  testScope().run(async () => {
    const { runs, use, lines } = setUp();
    const state = use();
    for (const id of [1, 2, 3]) {
      lines.add(book(id));
      state();
    }
    runs[0]!.resolve("first");
    await idle();
    expect(state()).toEqual(["none", true, undefined]);
    runs[2]!.resolve("third");
    runs[1]!.reject(new Error("Late"));
    await idle();
    expect(state()).toEqual(["third", false, undefined]);
  }));

it("keeps its last value beside an error, until the next evaluation", () =>
  testScope().run(async () => {
    const { runs, use, lines } = setUp();
    const state = use();
    state();
    runs[0]!.resolve("good");
    await idle();
    lines.add(book(1));
    state();
    runs[1]!.reject("Offline");
    await idle();
    expect(state()).toEqual(["good", false, "Offline"]);
    lines.add(book(2));
    expect(state()).toEqual(["good", true, undefined]);
  }));

it("shows nothing of the last user after a reset", () =>
  testScope().run(async () => {
    const { runs, use, lines } = setUp();
    const state = use();
    state();
    runs[0]!.resolve("Ann's quote");
    await idle();
    lines.add(book(1));
    state();
    resetAllStores();
    runs[1]!.resolve("Ann's late quote");
    await idle();
    expect(state()).toEqual(["none", true, undefined]);
  }));

it("is awaited by the server, which runs it once", async () => {
  const { runs, use } = setUp((count) => `${count} lines`);
  const app = createSSRApp({
    setup() {
      const state = use();
      return () => h("p", state().join());
    },
  });
  let html;
  void renderToString(app.use(testScope())).then((text) => (html = text));
  await idle();
  expect(runs).toHaveLength(1);
  expect(html).toBe("<p>0 lines,false,</p>");
});

it("takes the server's result without running, also in a store that was in use", async () => {
  const { runs, use, lines } = setUp((count) => `${count} lines`);
  const [server, fresh, used] = [testScope(), testScope(), testScope()];
  server.run(() => (lines.add(book(1)), use()()));
  used.run(use)();
  await idle();
  for (const browser of [fresh, used]) {
    browser.hydrate(server.serialize());
    expect(browser.run(use)()).toEqual(["1 lines", false, undefined]);
  }
  expect(runs).toHaveLength(2);
});

it("runs again in the browser when its models changed on the server after it ran", async () => {
  const { use, lines } = setUp((count) => `${count} lines`);
  const [server, browser] = [testScope(), testScope()];
  server.run(use)();
  await idle();
  server.run(() => lines.add(book(1)));
  browser.hydrate(server.serialize());
  const state = browser.run(use);
  expect(state()[0]).toBe("0 lines");
  await idle();
  expect(state()).toEqual(["1 lines", false, undefined]);
});
