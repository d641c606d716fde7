import { createResource, useRealId, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { ref } from "vue";
import { bookShape } from "../support/books";
import { restApi } from "../support/rest";
import { onScreen, settled } from "../support/screen";

const books = createResource({ name: "books", url: "/books", shape: bookShape, optimistic: true });

async function beginCreate() {
  const api = await restApi([]);
  const list = onScreen(api.scope, () => useResourceList(books));
  await settled(list);
  api.hold(/POST/);
  const creating = books.action.create({ body: { title: "New", price: 1 } }).catch(() => {});
  const follow = (id) => onScreen(api.scope, () => ({ id: useRealId(id) })).id;
  return { held: await api.next(), creating, temporary: list.rows.value[0].id, follow };
}

it("turns into the real id, and stays a text where a route gave one", async () => {
  const { held, creating, temporary, follow } = await beginCreate();
  const given = [temporary, String(temporary), { shop: "a", id: temporary }];
  const ids = given.map((id) => follow(() => id));
  expect(ids.map(({ value }) => value)).toEqual(given);
  held.answer();
  await creating;
  expect(ids.map(({ value }) => value)).toEqual([1, "1", { shop: "a", id: 1 }]);
  expect(follow(temporary).value).toBe(1);
});

it("keeps the temporary id of a create that failed, and any other id", async () => {
  const { held, creating, temporary, follow } = await beginCreate();
  const given = ref(temporary);
  const id = follow(given);
  held.refuse();
  await creating;
  for (const other of [temporary, "007", undefined, null]) {
    given.value = other;
    expect(id.value).toBe(other);
  }
});
