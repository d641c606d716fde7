import { createResource } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape } from "../support/books";
import { idsOf, titlesOf, withRest } from "../support/rest";

const base = { name: "books", url: "/books", shape: bookShape } as const;

it("adds its own models, views, actions and compose functions to the generated ones", () =>
  withRest(async () => {
    const books = createResource({
      ...base,
      model: ({ many }) => ({ picked: many(bookShape) }),
      view: ({ from }) => ({ worth: from("rows", (rows) => rows.reduce((sum, { price }) => sum + price, 0)) }),
      action: ({ handler }) => ({ pickFirst: handler(({ model, view }) => model.picked.add(view.list.value[0]!)) }),
      compose: ({ action }) => ({ start: () => action.list().then(() => action.pickFirst()) }),
    });
    await books.compose.start();
    expect([books.view.worth.value, books.model.picked.value]).toEqual([60, [book(1)]]);
  }));

it("replaces a generated action and a generated view", () =>
  withRest(async (api) => {
    const books = createResource({
      ...base,
      view: ({ from }) => ({ total: from("rows", (rows) => `${rows.length} books`) }),
      action: ({ api }) => ({ list: api.get({ url: "/search" }, { model: "rows", mode: "add" }) }),
    });
    await books.action.list();
    expect([api.takeLog(), idsOf(books.view.list)]).toEqual([["GET /search"], [1, 2, 3]]);
    expect(books.view.total.value).toBe("3 books");
  }));

it("puts its own writes to a row in line with the generated ones", () =>
  withRest(async (api) => {
    const books = createResource({
      ...base,
      action: ({ api }) => ({ rename: api.patch({ url: "/titles/:id" }, { model: "rows", mode: "patch" }) }),
    });
    await books.action.list();
    api.hold(/PATCH \/books/);
    const writes = [
      books.action.update({ params: { id: 1 }, body: { title: "First" } }),
      books.action.rename({ params: { id: 1 }, body: { title: "Second" } }),
    ];
    const first = await api.next();
    await books.action.get({ params: { id: 2 } });
    first.answer();
    await Promise.all(writes);
    expect([api.rows[0]!.title, titlesOf(books.view.list)[0]]).toEqual(["Second", "Second"]);
  }));
