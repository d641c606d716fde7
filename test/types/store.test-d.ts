import {
  ActionApiError,
  createStore,
  defineStorePart,
  isError,
  ModelManyKind,
  shape,
  type ShapeInfer,
  snapshotStore,
  transaction,
  useStoreAction,
  useStoreCompose,
  useStoreField,
  useStoreItem,
  useStoreModel,
  useStoreQuery,
  useStoreView,
  ViewClone,
} from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";
import { bookShape, bookStore } from "../support/books";

type Book = { readonly id: number; readonly title: string; readonly price: number };

it("infers shapes in each form", () => {
  expectTypeOf<ShapeInfer<typeof bookShape>>().toEqualTypeOf<{ id: number; title: string; price: number }>();
  expectTypeOf(shape({ at: z.date() }).defaults()).toEqualTypeOf<{ at: Date }>();
  expectTypeOf(shape(z.object({ n: z.string().transform(Number) })).defaults({ n: 1 })).toEqualTypeOf<{ n: number }>();
  expectTypeOf(shape.pick(bookShape, { id: true }).defaults()).toEqualTypeOf<{ id: number }>();
  expectTypeOf(shape.omit(bookShape, { id: true, price: true }).defaults()).toEqualTypeOf<{ title: string }>();
  expectTypeOf(shape.extend(bookShape, (f) => ({ isbn: f.string() })).defaults().isbn).toEqualTypeOf<string>();
  // @ts-expect-error: no such field
  shape.pick(bookShape, { nope: true });
});

it("infers views, models and results, all read-only", async () => {
  expectTypeOf(bookStore.view.books.value).toEqualTypeOf<readonly Book[]>();
  expectTypeOf(bookStore.view.count.value).toEqualTypeOf<number>();
  expectTypeOf(bookStore.model.current.value).toEqualTypeOf<Book>();
  expectTypeOf([...bookStore.model.list]).toEqualTypeOf<Book[]>();
  expectTypeOf((await bookStore.action.list()).list).toEqualTypeOf<readonly Book[]>();
  expectTypeOf((await bookStore.action.get({ params: { id: "7" } })).current).toEqualTypeOf<Book>();
  expectTypeOf((await bookStore.action.create({ body: {} })).list).toEqualTypeOf<Book>();
  expectTypeOf(snapshotStore(bookStore).state.list).toEqualTypeOf<readonly Book[]>();
  bookStore.model.list.set(bookStore.view.books.value);
  // @ts-expect-error: state is read-only
  bookStore.view.book.value.title = "x";
});

const store = createStore({
  name: "methods",
  model({ one, many }) {
    return {
      user: one(
        shape((f) => ({ name: f.string(), address: f.object({ city: f.string(), zip: f.number() }) })),
        { nullable: true },
      ),
      list: many(bookShape, { post: ({ state }) => expectTypeOf(state).toEqualTypeOf<readonly Book[]>() }),
      groups: many(bookShape, { kind: ModelManyKind.RECORD }),
      secret: one(bookShape, { private: true }),
    };
  },
  view({ from, merge, lazy }) {
    return {
      sorted: from("list", (rows) => rows.sort(), { clone: ViewClone.SHALLOW }),
      label: merge(["user", "list"], (user, rows) => `${user?.name} ${rows.length}`),
      slow: lazy(["list"], async (rows) => rows.length, { initial: 0 }),
      slower: lazy(["list"], async (rows) => rows.length),
    };
  },
  action({ api, handler }) {
    return {
      member: api.get({ url: "https://host:8080/teams/:id/members/:memberId:archive?since=:since" }),
      dynamic: api.get({ url: (view) => `/${view.label.value}` }),
      shelf: api.get({ url: "/shelves/:name" }, { model: "groups", mode: "set", key: ({ params }) => params.name }),
      wrapped: api.get(
        { url: "/wrapped" },
        { model: "list", mode: "set", transform: (data: { data: unknown }) => data.data },
        { model: "user", mode: "reset" },
      ),
      login: api.post({
        url: "/login",
        input: z.object({ name: z.string(), remember: z.boolean().default(false) }),
        queryInput: z.object({ next: z.string().optional() }),
        optimistic: ({ body }) => expectTypeOf(body.name).toEqualTypeOf<string>(),
      }),
      count: handler(({ model, view }) => model.secret.value.id + view.slow.value),
      rename: handler<string, boolean>(({ payload }) => payload === ""),
      step: handler(({ payload }) => payload + 1, { payload: 1 }),
    };
  },
  compose({ action }) {
    return { twice: async (name: string) => action.rename({ payload: name }) };
  },
});

it("infers factories written as methods", async () => {
  expectTypeOf(store.view.label.value).toEqualTypeOf<string>();
  expectTypeOf(store.view.slow.value).toEqualTypeOf<number>();
  expectTypeOf(store.view.slower.value).toEqualTypeOf<number | undefined>();
  expectTypeOf(store.model.groups.at("a").value).toEqualTypeOf<readonly Book[]>();
  expectTypeOf(await store.action.dynamic()).toBeUnknown();
  expectTypeOf((await store.action.shelf({ params: { name: "a" } })).groups).toEqualTypeOf<readonly Book[]>();
  expectTypeOf(await store.action.wrapped()).toHaveProperty("user");
  expectTypeOf(await store.action.count()).toEqualTypeOf<number>();
  expectTypeOf(await store.action.step()).toEqualTypeOf<number>();
  expectTypeOf(store.compose.twice("a")).toEqualTypeOf<Promise<boolean>>();
  expectTypeOf(store.model).not.toHaveProperty("secret");
});

it("types a call from the URL, the inputs and the payload", () => {
  expectTypeOf<Parameters<typeof store.action.member>[0]["params"]>().toEqualTypeOf<
    Record<"id" | "memberId" | "since", string | number | bigint>
  >();
  void store.action.login({ body: { name: "a" }, concurrent: "skip" });
  // @ts-expect-error: the body is required
  void store.action.login();
  // @ts-expect-error: a wrong type in the query
  void store.action.login({ body: { name: "a" }, query: { next: 1 } });
  // @ts-expect-error: the payload is required
  void store.action.rename();
  // @ts-expect-error: this URL has no parameters
  void bookStore.action.list({ params: { id: 1 } });
});

it("takes nested parts on a deep patch alone", () => {
  store.model.user.patch({ address: { city: "Oslo" } }, { deep: true });
  // @ts-expect-error: zip would be lost
  store.model.user.patch({ address: { city: "Oslo" } });
  // @ts-expect-error: a one has no add
  store.model.user.commit("add", {});
  // @ts-expect-error: not nullable
  bookStore.model.current.set(null);
});

it("types the composables", async () => {
  expectTypeOf(await useStoreAction(store, "count").execute()).toEqualTypeOf<number | undefined>();
  expectTypeOf(await useStoreAction(store, "count", { throwOnError: true }).execute()).toEqualTypeOf<number>();
  expectTypeOf(useStoreAction(store, "rename", { isolated: true }).payload.value).toEqualTypeOf<string | undefined>();
  expectTypeOf(useStoreAction(store, "count").error.value?.status).toEqualTypeOf<number | undefined>();
  expectTypeOf(useStoreView(bookStore, "books").data.value).toEqualTypeOf<readonly Book[]>();
  expectTypeOf(useStoreView(bookStore, "count", String).data.value).toEqualTypeOf<string>();
  expectTypeOf(useStoreView(store, "slow").evaluating.value).toEqualTypeOf<boolean>();
  expectTypeOf(useStoreModel(bookStore, "list")).toEqualTypeOf(bookStore.model.list);
  expectTypeOf(useStoreCompose(store, "twice").execute).parameters.toEqualTypeOf<[name: string]>();
  expectTypeOf(useStoreItem(bookStore, "list", () => "7").value).toEqualTypeOf<Book | undefined>();
  expectTypeOf(useStoreField(bookStore, "current", "price").value).toEqualTypeOf<number>();
  expectTypeOf(useStoreField(store, "user", "address.zip").value).toEqualTypeOf<number | undefined>();
  expectTypeOf((await useStoreQuery(bookStore, "list")).loading.value).toEqualTypeOf<boolean>();
  // @ts-expect-error: the input is required
  void useStoreQuery(bookStore, "get");
  // @ts-expect-error: no such path
  useStoreField(store, "user", "address.street");
  // @ts-expect-error: a private model
  useStoreModel(store, "secret");
});

it("infers across parts, and in a generic factory", async () => {
  const rows = defineStorePart({ model: ({ many }) => ({ list: many(bookShape) }) });
  const counting = defineStorePart({
    parts: [rows],
    view: ({ from }) => ({ count: from("list", (list) => list.length) }),
  });
  const other = defineStorePart({ action: ({ handler }) => ({ ping: handler(() => "pong") }) });
  const whole = createStore({
    name: "parts",
    parts: [counting, other],
    compose: ({ view }) => ({ read: () => view.count.value }),
  });
  expectTypeOf(whole.compose.read()).toEqualTypeOf<number>();
  expectTypeOf(await whole.action.ping()).toEqualTypeOf<string>();

  const listStore = <Schema extends z.ZodObject>(name: string, row: Schema) =>
    createStore({
      name,
      model: ({ many }) => ({ list: many(row) }),
      view: ({ from }) => ({ rows: from("list") }),
      action: ({ api }) => ({ load: api.get({ url: `/${name}` }, { model: "list", mode: "set" }) }),
    });
  const made = listStore("books", bookShape);
  expectTypeOf(made.view.rows.value).toEqualTypeOf<readonly Book[]>();
  expectTypeOf((await made.action.load()).list).toEqualTypeOf<readonly Book[]>();
});

it("narrows errors, and refuses an async transaction", () => {
  const error: unknown = null;
  if (isError(error, ActionApiError)) expectTypeOf(error.status).toEqualTypeOf<number | undefined>();
  expectTypeOf(transaction(() => 1)).toEqualTypeOf<number>();
  // @ts-expect-error: must be synchronous
  void transaction(async () => {});
});
