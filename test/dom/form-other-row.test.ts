import { createResource, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { nextTick, reactive } from "vue";
import { book, bookShape } from "../support/books";
import { restApi, someBooks } from "../support/rest";
import { onScreen, settled } from "../support/screen";

const books = createResource({ name: "books", url: "/shops/:shop/books", shape: bookShape, perParent: true });

it.each([
  ["update", { id: 2 }, "answer"],
  ["update", { id: 2 }, "refuse"],
  ["replace", { id: 2 }, "answer"],
  ["replace", { id: 2 }, "refuse"],
  ["replace", { shop: 2 }, "answer"],
])("never sends the previous row's values to the next one (%s, %o, %s)", async (action, next, outcome) => {
  const api = await restApi();
  const params = reactive({ shop: 1, id: 1 });
  const { item, form } = onScreen(api.scope, () => {
    const item = useResourceItem(books, () => params.id, { params: () => ({ shop: params.shop }), keepPrevious: true });
    return { item, form: useStoreForm(books, action, { initial: item.row, params: () => ({ ...params }) }) };
  });
  await settled(item);
  form.values.title = "Meant for the first";
  api.hold(/GET/);
  Object.assign(params, next);
  await nextTick();
  const read = await api.next();
  api.hold(false);
  expect(item.row.value).toEqual(book(1));

  const submitted = form.submit();
  read[outcome]();
  await Promise.all([submitted, settled(item)]);
  await form.submit();
  expect(api.rows).toEqual(someBooks(3));
  if (outcome === "answer") expect(form.values.title).toBe(book(params.id).title);
});
