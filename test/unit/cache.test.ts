import { createStore } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape } from "../support/books";
import { bookResource, idsOf, withRest } from "../support/rest";
import { fakeClock } from "../support/screen";

const resource = bookResource({ staleTime: 1000 });
const shelf = createStore({
  name: "shelf",
  model: ({ many }) => ({ list: many(bookShape) }),
  action: ({ api }) => ({
    list: api.get({ url: "/shelf", staleTime: 1000 }, { model: "list", mode: "set" }),
    add: api.post({ url: "/shelf", invalidates: ["list", resource.action.list] }),
  }),
});

it("answers an equal read from the cache until its staleTime is over", () =>
  withRest(async (api) => {
    const pass = fakeClock();
    const first = await shelf.action.list({ query: { a: 1, b: 2 } });
    await pass(999);
    expect(await shelf.action.list({ query: { b: "2", a: 1, c: undefined } })).toEqual(first);
    expect(api.takeLog()).toHaveLength(1);
    await pass(1);
    await shelf.action.list({ query: { a: 1, b: 2 } });
    expect(api.takeLog()).toHaveLength(1);
  }));

it("asks again when another read has taken the model since", () =>
  withRest(async () => {
    fakeClock();
    for (const price of [10, 20, 10]) await shelf.action.list({ query: { price } });
    expect(idsOf(shelf.model.list)).toEqual([1]);
  }));

it("keeps each of a resource's lists fresh on its own", () =>
  withRest(async (api) => {
    fakeClock();
    for (const price of [10, 20, 10]) await resource.action.list({ query: { price } });
    expect([idsOf(resource.view.list), api.takeLog().length]).toEqual([[1], 2]);
  }));

it("shares one request between equal reads, which goes on when one caller leaves", () =>
  withRest(async (api) => {
    const controller = new AbortController();
    const [leaving, staying] = [shelf.action.list({ signal: controller.signal }), shelf.action.list()];
    controller.abort();
    await expect(leaving).rejects.toMatchObject({ name: "AbortError" });
    expect((await staying).list).toHaveLength(3);
    expect(api.takeLog()).toEqual(["GET /shelf"]);
  }));

it("does not cache a failure", () =>
  withRest(async (api) => {
    await expect(resource.action.get({ params: { id: 9 } })).rejects.toMatchObject({ status: 404 });
    api.rows.push(book(9));
    expect(await resource.action.get({ params: { id: 9 } })).toEqual(book(9));
  }));

it("makes reads stale after a write, in its own store and in others", () =>
  withRest(async () => {
    fakeClock();
    const read = () => Promise.all([shelf.action.list(), resource.action.list()]);
    await read();
    await shelf.action.add({ body: book(4) });
    await read();
    expect([idsOf(shelf.model.list).length, idsOf(resource.view.list).length]).toEqual([4, 4]);
  }));

it("keeps reads fresh after a write that was refused", () =>
  withRest(async (api) => {
    fakeClock();
    await resource.action.list();
    await expect(resource.action.delete({ params: { id: 9 } })).rejects.toMatchObject({ status: 404 });
    await resource.action.list();
    expect(api.takeLog()).toEqual(["GET /books", "DELETE /books/9"]);
  }));

it("makes reads stale when the server took a write but its reply is of no use", () =>
  withRest(
    async () => {
      fakeClock();
      await resource.action.list();
      await expect(resource.action.create({ body: { title: "New", price: 1 } })).rejects.toThrow(/"price" is null/);
      expect(await resource.action.list()).toHaveLength(1);
    },
    [],
    { item: (row) => ({ ...row, price: null }) },
  ));

it("does not count a read as fresh when it was invalidated on its way", () =>
  withRest(async (api) => {
    fakeClock();
    const reading = shelf.action.list();
    shelf.action.list.invalidate();
    await reading;
    await shelf.action.list();
    expect(api.takeLog()).toHaveLength(2);
  }));

it("never answers a get with a row as it was before a write", () =>
  withRest(async () => {
    fakeClock();
    const params = { id: 1 };
    await resource.action.get({ params });
    await resource.action.update({ params, body: { price: 1 } });
    expect(await resource.action.get({ params })).toEqual(book(1, { price: 1 }));
    await resource.action.replace({ params, body: book(1, { price: 2 }) });
    expect(await resource.action.get({ params })).toEqual(book(1, { price: 2 }));
    await resource.action.delete({ params });
    await expect(resource.action.get({ params })).rejects.toMatchObject({ status: 404 });
  }));

it("tells whether a matching call is running, and waits for it alone", () =>
  withRest(async (api) => {
    const { update } = resource.action;
    const ofRow = (id: number) => (call: { params: { id: unknown } }) => call.params.id === id;
    api.hold(/books\/2/);
    const writes = [1, 2].map((id) => update({ params: { id }, body: { price: 1 } }));
    await update.whenIdle(ofRow(1));
    expect([update.isRunning(ofRow(1)), update.isRunning(ofRow(2)), update.isRunning()]).toEqual([false, true, true]);
    (await api.next()).answer();
    await Promise.all([update.whenIdle(), ...writes]);
    expect(update.isRunning()).toBe(false);
  }));
