import { createResource, createStore, shape, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { defineComponent, h, nextTick, ref } from "vue";
import { book, bookShape, bookStore } from "../support/books";
import { restApi, type RestOptions, someBooks } from "../support/rest";
import { onScreen, settled, show } from "../support/screen";

const checkedShape = shape((f) => ({
  id: f.number(),
  title: f.string().min(1, "Give a title."),
  price: f.number().min(1, "Too cheap."),
  tags: f.array(f.string()).default([]),
}));
const books = createResource({ name: "books", url: "/books", shape: checkedShape, optimistic: true });

async function showEditor(server?: RestOptions) {
  const api = await restApi(someBooks(2), server);
  const id = ref(1);
  const { item, form } = onScreen(api.scope, () => {
    const item = useResourceItem(books, id);
    return { item, form: useStoreForm(books, "update", { initial: item.row, params: () => ({ id: id.value }) }) };
  });
  await settled(item);
  api.takeLog();
  return { api, id, item, form };
}

async function showCreator() {
  const api = await restApi();
  return { api, form: onScreen(api.scope, () => useStoreForm(books, "create")) };
}

it("starts from the row once that has loaded, and edits a copy of it", async () => {
  const { item, form } = await showEditor();
  expect([form.values, form.dirty.value, form.valid.value]).toEqual([book(1, { tags: [] }), false, true]);
  form.values.tags!.push("new");
  expect([form.dirty.value, item.row.value!.tags]).toEqual([true, []]);
});

it("patches the changed fields alone, and nothing when there are none", async () => {
  const { api, form } = await showEditor();
  expect(await form.submit()).toBeUndefined();
  form.values.price = 5;
  expect(await form.submit()).toMatchObject({ id: 1, price: 5 });
  expect([api.takeLog(), api.requests.at(-1)!.body]).toEqual([["PATCH /books/1"], { price: 5 }]);
  expect(form.dirty.value).toBe(false);
});

it("shows a field's error once it is edited, and all of them on submit, which sends nothing", async () => {
  const { api, form } = await showCreator();
  expect([form.valid.value, form.errors.value]).toEqual([false, {}]);
  form.values.price = -1;
  expect(form.errors.value).toEqual({ price: "Too cheap." });
  expect(await form.submit()).toBeUndefined();
  expect([form.errors.value, api.requests]).toEqual([{ title: "Give a title.", price: "Too cheap." }, []]);
});

it("creates one row for a double submit, and starts over on reset", async () => {
  const { api, form } = await showCreator();
  Object.assign(form.values, { title: "New", price: 2 });
  const submits = [form.submit(), form.submit()];
  expect(form.submitting.value).toBe(true);
  expect(await Promise.all(submits)).toMatchObject([{ id: 4 }, { id: 4 }]);
  expect(api.requests.map(({ body }) => body)).toEqual([{ title: "New", price: 2, tags: [] }]);
  form.reset();
  expect(form.values).toEqual({ title: "", price: 0, tags: [] });
  expect([form.submitting.value, form.errors.value]).toEqual([false, {}]);
});

it("keeps what was typed when an optimistic save is rolled back, and sends it again", async () => {
  const { api, item, form } = await showEditor();
  api.hold();
  form.values.title = "Typed";
  const saving = form.submit();
  (await api.next()).refuse(500);
  expect(await saving).toBeUndefined();
  await nextTick();
  expect([form.values.title, form.dirty.value, item.row.value!.title]).toEqual(["Typed", true, "Book 1"]);
  expect([form.error.value?.status, form.errors.value]).toEqual([
    500,
    { $form: "This could not be saved. Please try again." },
  ]);
  api.hold(false);
  await form.submit();
  expect([api.rows[0]!.title, form.error.value, form.errors.value]).toEqual(["Typed", null, {}]);
});

it("keeps what was typed through a rollback when the row comes as a prop", async () => {
  const api = await restApi();
  await api.scope.run(() => books.action.list());
  const useForm = (row: () => object) => useStoreForm(books, "update", { initial: row, params: { id: 1 } });
  let form!: ReturnType<typeof useForm>;
  const editor = defineComponent((props: { row: object }) => ((form = useForm(() => props.row)), () => null), {
    props: ["row"],
  });
  show(api.scope, () => h(editor, { row: books.view.list.value[0]! }));
  api.hold();
  form.values.title = "Typed";
  const saving = form.submit();
  (await api.next()).refuse();
  await saving;
  await nextTick();
  expect([form.values.title, form.dirty.value]).toEqual(["Typed", true]);
});

it("takes a refreshed row into the fields that were not edited", async () => {
  const { api, item, form } = await showEditor();
  form.values.title = "Typed";
  Object.assign(api.rows[0]!, { title: "Theirs", price: 77 });
  await item.refresh();
  expect(form.values).toMatchObject({ title: "Typed", price: 77 });
  form.reset();
  expect([form.values.title, form.dirty.value]).toEqual(["Theirs", false]);
});

it("keeps what is typed during a save, as a change still to be saved", async () => {
  const { form } = await showEditor();
  form.values.title = "One";
  const saving = form.submit();
  form.values.title = "One more";
  await saving;
  await nextTick();
  expect([form.values.title, form.dirty.value]).toEqual(["One more", true]);
});

it.each([
  [50, 999],
  [10, 999],
])("shows the price of %i that the server kept in place of %i", async (most, typed) => {
  const { form } = await showEditor({ save: (row) => ({ ...row, price: Math.min(row.price as number, most) }) });
  form.values.price = typed;
  await form.submit();
  await nextTick();
  expect([form.values.price, form.dirty.value]).toEqual([most, false]);
});

it("starts over for another row", async () => {
  const { id, item, form } = await showEditor();
  form.values.title = "";
  await form.submit();
  id.value = 2;
  await settled(item);
  expect([form.values.title, form.dirty.value, form.errors.value]).toEqual(["Book 2", false, {}]);
});

it("never saves one row's edits to the next row while that is loading", async () => {
  const { api, id, item, form } = await showEditor();
  form.values.title = "For the first";
  id.value = 2;
  await nextTick();
  await form.submit();
  await settled(item);
  expect(api.rows).toEqual(someBooks(2));
});

it("keeps what was typed when a new row gets its real id", async () => {
  const api = await restApi([]);
  const { list } = books.view;
  const form = onScreen(api.scope, () =>
    useStoreForm(books, "update", { initial: () => list.value[0], params: () => ({ id: list.value[0]?.id ?? 0 }) }),
  );
  await books.action.list();
  const creating = books.action.create({ body: { title: "New", price: 1 } });
  await nextTick();
  form.values.title = "Typed";
  await creating;
  await form.submit();
  expect([api.rows[0]!.title, api.requests.at(-1)!.body]).toEqual(["Typed", { title: "Typed" }]);
});

it("works for a plain action with no input, from its initial values", async () => {
  const api = await restApi();
  const form = onScreen(api.scope, () => useStoreForm(bookStore, "update", { initial: book(1), params: { id: 1 } }));
  for (const price of [5, 10]) {
    form.values.price = price;
    await form.submit();
  }
  expect(api.requests.map(({ body }) => body)).toEqual([{ price: 5 }, { price: 10 }]);
});

it("gives a handler its values as the payload", async () => {
  const { scope } = await restApi();
  const store = createStore({
    name: "local",
    model: ({ many }) => ({ list: many(bookShape) }),
    action: ({ handler }) => ({
      add: handler<{ id: number }>(({ model, payload }) => model.list.add(book(payload.id))),
    }),
  });
  const form = onScreen(scope, () => useStoreForm(store, "add", { initial: { id: 1 } }));
  form.values.id = 2;
  await form.submit();
  expect(store.model.list.value).toEqual([book(2)]);
});
