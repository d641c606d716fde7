import { createResource, createStore, shape, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape } from "../support/books";
import { bookResource, idsOf, someBooks, titlesOf, withRest } from "../support/rest";

const books = bookResource();

it("lists, reads, creates, edits, replaces and deletes from one line", () =>
  withRest(async (api) => {
    expect([books.view.list.value, books.view.current.value, books.view.total.value]).toEqual([[], null, 0]);
    expect(await books.action.list()).toEqual(someBooks(3));
    expect(await books.action.get({ params: { id: 2 } })).toEqual(book(2));
    expect(await books.action.create({ body: { title: "New", price: 1 } })).toEqual({ id: 4, title: "New", price: 1 });
    expect(await books.action.update({ params: { id: 2 }, body: { price: 5 } })).toEqual(book(2, { price: 5 }));
    await books.action.replace({ params: { id: 3 }, body: { title: "Other", price: 2 } });
    expect(await books.action.delete({ params: { id: 1 } })).toBeUndefined();

    expect(api.takeLog()).toEqual([
      "GET /books",
      "GET /books/2",
      "POST /books",
      "PATCH /books/2",
      "PUT /books/3",
      "DELETE /books/1",
    ]);
    expect(books.view.list.value).toEqual(api.rows);
    expect(books.view.current.value).toBe(books.view.list.value[0]);
    expect(books.view.total.value).toBe(3);
  }));

it("shows the list and the row last asked for, whichever reply comes last", () =>
  withRest(async (api) => {
    api.hold();
    const older = [books.action.list(), books.action.get({ params: { id: 1 } })];
    const slow = [await api.next(), await api.next()];
    api.hold(false);
    await Promise.all([books.action.list({ query: { price: 20 } }), books.action.get({ params: { id: "3" } })]);
    for (const request of slow) request.answer();
    await Promise.all(older);
    expect([idsOf(books.view.list), books.view.current.value]).toEqual([[2], book(3)]);
  }));

it("has no current row once that row is deleted", () =>
  withRest(async () => {
    await books.action.get({ params: { id: 1 } });
    await books.action.delete({ params: { id: "1" } });
    expect(books.view.current.value).toBeNull();
  }));

it("applies the sent fields when a write is answered with 204", () =>
  withRest(
    async () => {
      await books.action.list();
      await books.action.update({ params: { id: 1 }, body: { price: 1 } });
      await books.action.replace({ params: { id: 2 }, body: { title: "Two", price: 2 } });
      expect(books.view.list.value).toEqual([book(1, { price: 1 }), { id: 2, title: "Two", price: 2 }]);
    },
    someBooks(2),
    { item: () => undefined },
  ));

it("saves different rows together, and one row in order", () =>
  withRest(async (api) => {
    await books.action.list();
    api.hold();
    const writes = [
      books.action.update({ params: { id: 1 }, body: { title: "First" } }),
      books.action.replace({ params: { id: "1" }, body: { title: "Second", price: 1 } }),
      books.action.delete({ params: { id: 2 } }),
    ];
    const first = await api.next(/PATCH/);
    (await api.next(/DELETE/)).answer();
    await writes[2];
    expect(api.requests.map(({ method }) => method)).not.toContain("PUT");
    first.answer();
    (await api.next(/PUT/)).answer();
    await Promise.all(writes);
    expect(titlesOf(books.view.list)).toEqual(["Second", "Book 3"]);
  }));

it.each(["before", "after"])("keeps three writes when a list that was read %s them arrives late", (when) =>
  withRest(async (api) => {
    await books.action.list();
    api.hold(/GET/);
    const reading = books.action.list();
    const old = await api.next();
    if (when === "before") old.apply();
    await books.action.update({ params: { id: 1 }, body: { title: "Edited" } });
    await books.action.create({ body: { title: "New", price: 1 } });
    await books.action.delete({ params: { id: 2 } });
    old.answer();
    await reading;
    expect(titlesOf(books.view.list)).toEqual(["Edited", "Book 3", "New"]);
    expect(books.view.total.value).toBe(3);
  }),
);

it("fills in the parameters of a nested URL, and keeps each parent's list apart", () =>
  withRest(async (api) => {
    const shelved = createResource({ name: "shelved", url: "/shelves/:shelf/books", shape: bookShape });
    await shelved.action.list({ params: { shelf: 7 } });
    await shelved.action.create({ params: { shelf: 8 }, body: { title: "Elsewhere", price: 1 } });
    await shelved.action.create({ params: { shelf: "7" }, body: { title: "Here", price: 1 } });
    await shelved.action.delete({ params: { shelf: 7, id: 1 } });
    expect(idsOf(shelved.view.list)).toEqual([2, 3, 5]);
    expect(api.takeLog().at(-1)).toBe("DELETE /shelves/7/books/1");
  }));

it.each([
  ["/books/", "GET /books/1/"],
  ["/books?v=2", "GET /books/1?v=2"],
])("puts the id in its place in %s", (url, line) =>
  withRest(async (api) => {
    await createResource({ name: "books", url, shape: bookShape }).action.get({ params: { id: 1 } });
    expect(api.takeLog()).toEqual([line]);
  }),
);

it("tells rows apart by the identifier that it is given", () =>
  withRest(async () => {
    const titled = shape((f) => ({ title: f.string(), price: f.number() }));
    const byTitle = createResource({ name: "books", url: "/books", shape: titled, identifier: "title" });
    await byTitle.action.list();
    await byTitle.action.list({ query: { price: 20 } });
    expect(titlesOf(byTitle.view.list)).toEqual(["Book 2"]);
    expect(byTitle.model.rows.value).toHaveLength(3);
  }));

it("gives its request options to every action", () =>
  withRest(async (api) => {
    const tagged = bookResource({ request: { headers: { "x-app": "shop" } } });
    await tagged.action.list();
    await tagged.action.delete({ params: { id: 1 } });
    expect(api.requests.map(({ headers }) => headers["x-app"])).toEqual(["shop", "shop"]);
  }));

it("suggests unwrap.list for a list in an envelope", () =>
  withRest(
    () => expect(books.action.list()).rejects.toThrow(/books\.list: .*expected a list.*unwrap\.list/s),
    someBooks(1),
    { list: (data) => ({ data }) },
  ));

it("refuses a definition that cannot work, and says what to change", () => {
  const define = (options: object) => () =>
    createResource({ name: "books", url: "/books", shape: bookShape, ...options });
  expect(define({ url: undefined })).toThrow(/books: .*url and a shape/);
  expect(define({ paging: { kind: "cursor" } })).toThrow(/books: .*paging\.next/);
  expect(define({ paging: { size: 10 } })).toThrow(/books: .*paging\.kind/);
  expect(define({ url: "/shelves/:id/books" })).toThrow(/books: .*":id".*Rename/);
});

it("refuses a plain store where a resource is needed", () =>
  withRest(() => {
    const plain = createStore({ name: "plain", model: ({ many }) => ({ rows: many(bookShape) }) });
    expect(() => useResourceList(plain as never as typeof books)).toThrow(/plain: .*createResource/);
  }));
