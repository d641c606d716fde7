import { ActionApiError, ActionHandlerError, ActionType, createStore, isError, toError } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape, bookStore, testScope, withApi } from "../support/books";

const store = createStore({
  name: "handlers",
  model({ many }) {
    return { list: many(bookShape) };
  },
  view({ from }) {
    return { count: from("list", (rows) => rows.length) };
  },
  action({ handler }) {
    return {
      add: handler(({ model, view, payload }) => (model.list.add(book(payload)), view.count.value), { payload: 1 }),
      reverse: handler(({ model }) => void (model.list = [...model.list].reverse())),
      call: handler(({ payload, ...context }) => payload(context)),
    };
  },
  compose({ model, action }) {
    return {
      clear: () => model.list.reset(),
      async fill(...ids) {
        for (const payload of ids) await action.add({ payload });
        return model.list.value.length;
      },
    };
  },
});
const { add, reverse, call } = store.action;

it("runs with the call's payload, else the definition's", () =>
  testScope().run(async () => {
    expect([await add(), await add({ payload: 0 })]).toEqual([1, 2]);
    await reverse();
    expect(store.model.list.value).toEqual([book(0), book(1)]);
    expect([add.actionType, bookStore.action.list.actionType]).toEqual([ActionType.HANDLER, ActionType.API]);
  }));

it("wraps what it throws, and keeps the cause", () =>
  testScope().run(async () => {
    const cause = new RangeError("out of stock");
    const error = await call({ payload: () => Promise.reject(cause) }).catch((caught) => caught);
    expect(error).toMatchObject({
      name: "ActionHandlerError",
      message: "[shapestore] handlers.call: out of stock",
      cause,
    });
    expect([call.error.value, call.status.value]).toEqual([error, "error"]);
    expect([
      isError(error, ActionApiError, ActionHandlerError),
      isError(error, ActionApiError),
      isError("text"),
    ]).toEqual([true, false, false]);
  }));

it("passes on the error of an action that it awaited", () =>
  withApi(
    ({ json }) => json({}, 404),
    async () => {
      await expect(call({ payload: () => bookStore.action.list() })).rejects.toMatchObject({
        name: "ActionApiError",
        status: 404,
      });
    },
  ));

it("commits nothing once it is cancelled", () =>
  testScope().run(async () => {
    const gate = Promise.withResolvers();
    let late;
    const first = call({ payload: ({ model }) => (late = gate.promise.then(() => model.list.add(book(1)))) }).catch(
      ({ name }) => name,
    );
    await call({ concurrent: "cancel", payload: ({ model }) => model.list.add(book(2)) });
    gate.resolve();
    await late;
    expect([await first, store.model.list.value, call.status.value]).toEqual(["AbortError", [book(2)], "success"]);
  }));

it("keeps a compose function active until it ends, and a synchronous one synchronous", () =>
  testScope().run(async () => {
    const { fill, clear } = store.compose;
    const filling = fill(1, 2);
    expect(fill.active.value).toBe(true);
    expect([await filling, fill.active.value]).toEqual([2, false]);
    expect([clear(), clear.active.value, store.view.count.value]).toEqual([undefined, false, 0]);
  }));

it("turns anything into an error of a class", () => {
  const error = new ActionApiError("down");
  expect(toError(error)).toBe(error);
  expect(toError("text")).toMatchObject({ name: "Error", message: "text", cause: "text" });
  expect(toError(error, ActionHandlerError)).toMatchObject({
    name: "ActionHandlerError",
    message: "down",
    cause: error,
  });
});

it("is fresh only until another call has replaced what it set", () =>
  testScope().run(async () => {
    let runs = 0;
    const { model, action } = createStore({
      name: "cached",
      model: ({ one }) => ({ current: one(bookShape) }),
      action: ({ handler }) => ({ open: handler(({ model, payload }) => (runs++, model.current.set(book(payload)))) }),
    });
    for (const payload of [1, 2, 1, 1]) await action.open({ payload, staleTime: 60_000 });
    expect([model.current.value.id, runs]).toEqual([1, 3]);
  }));
