import { createResource, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { book, bookShape, testScope } from "../support/books";
import { onScreen } from "../support/screen";
import { serve } from "../support/server";

const wrap = (attributes, { params }) => ({ data: { shop: params.shop, id: params.id?.toString(), attributes } });
const booksWith = (options) =>
  createResource({ name: "books", url: "/shops/:shop/books", shape: bookShape, wrap, ...options });

async function shop(answer = () => book(7)) {
  const { url, requests } = await serve(answer);
  const sent = () => requests.flatMap(({ body }) => (body ? [[body.data.shop, body.data.id]] : []));
  return { scope: testScope({ action: { endpoint: url } }), sent };
}

it.each(["PATCH", "PUT"])("gives wrap the params of a create, a replace and an update by %s", async (method) => {
  const books = booksWith({ routes: { update: { method } } });
  const { scope, sent } = await shop();
  const body = { title: "New", price: 1 };
  await scope.run(async () => {
    await books.action.create({ params: { shop: "a" }, body });
    await books.action.update({ params: { shop: "a", id: 7 }, body });
    await books.action.replace({ params: { shop: "a", id: 7 }, body });
  });
  expect(sent()).toEqual([["a", undefined], ...Array(2).fill(["a", "7"])]);
});

it("gives wrap the real id of a row that was edited under its temporary one", async () => {
  const books = booksWith({ optimistic: true, view: ({ from }) => ({ all: from("rows") }) });
  const { scope, sent } = await shop();
  await scope.run(async () => {
    const creating = books.action.create({ params: { shop: "a" }, body: { title: "New", price: 1 } });
    const [{ id }] = books.view.all.value;
    await Promise.all([creating, books.action.update({ params: { shop: "a", id }, body: { price: 2 } })]);
  });
  expect(sent()[1]).toEqual(["a", "7"]);
});

it("still finds the field of an error that names the envelope", async () => {
  const errors = [{ source: { pointer: "/data/attributes/title" }, detail: "Taken." }];
  const { scope } = await shop((request) => request.json({ errors }, 422));
  const form = onScreen(scope, () => useStoreForm(booksWith(), "update", { params: { shop: "a", id: 7 } }));
  form.values.title = "New";
  await form.submit();
  expect(form.errors.value).toEqual({ title: "Taken." });
});
