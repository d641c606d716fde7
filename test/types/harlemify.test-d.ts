import type * as H from "nuxt-shapestore/runtime";
import {
  ActionApiError,
  ActionApiMethod,
  createStore,
  shape,
  useStoreAction,
  useStoreCompose,
  useStoreModel,
  useStoreView,
} from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { ref } from "vue";

const userShape = shape((f) => ({ id: f.number(), name: f.string() }));
type User = H.ShapeInfer<typeof userShape>;

const hooks: H.ActionHooks = {
  pre: ({ request }: H.ActionHookPreContext) => request satisfies H.ActionResolvedApi,
  post: ({ request, response }: H.ActionHookPostContext) => [request satisfies H.ActionHookRequest, response?.status],
};
const viewOptions: H.ViewDefinitionOptions = { clone: "deep" };
const handlerOptions: H.ActionHandlerOptions<number> = { payload: 1, concurrent: "skip" };
const commitOptions: H.ModelManyCommitOptions<keyof User> = { unique: true, by: "name" };

const store = createStore({
  name: "users",
  model: ({ one, many }) => ({ current: one(userShape), list: many(userShape) }),
  view: ({ from }) => ({ user: from("current"), count: from("list", (rows) => rows.length, viewOptions) }),
  action: ({ api, handler }) => ({
    list: api.get({ url: "/users", hooks }, { model: "list", mode: "set" }),
    add: api.post({ url: "/users" }, { model: "list", mode: "add", options: commitOptions }),
    save: api(
      { url: "/users/:id", method: (view) => (view.user.value.id ? ActionApiMethod.PUT : ActionApiMethod.POST) },
      { model: "current", mode: "set" },
    ),
    ping: api({ url: "/ping", method: ref(ActionApiMethod.HEAD) }),
    double: handler(async ({ payload }) => payload * 2, handlerOptions),
    // @ts-expect-error It needs a method.
    lacking: api({ url: "/ping" }),
  }),
  compose: ({ model }) => ({ rename: (name: string) => model.current.patch({ name }) }),
});
type Layers = (typeof store)["~types"];

it("types api() as it does api.get()", () => {
  expectTypeOf(store.action.save({ params: { id: 1 } })).resolves.toEqualTypeOf<{ current: H.Immutable<User> }>();
  // @ts-expect-error The URL has a parameter.
  void store.action.save();
});

it("takes actions and their options under Harlemify's names", () => {
  expectTypeOf(store.action.list).toExtend<H.ActionApiCall>();
  expectTypeOf(store.action.save).toExtend<H.ActionApiCall<{ current: H.Immutable<User> }>>();
  expectTypeOf(store.action.double).toExtend<H.ActionHandlerCall<number, number>>();
  expectTypeOf(store.action.double).not.toExtend<H.ActionHandlerCall<number, string>>();

  const bind: H.ActionCallBindOptions = { status: ref("idle") };
  const commit: H.ActionCallCommitOptions = { mode: "add" };
  const transformer: H.ActionCallTransformerOptions = { request: (request: H.ActionResolvedApi) => request };
  const base: H.ActionCallBaseOptions = { bind, concurrent: "allow" };
  const options: H.ActionApiCallOptions = { ...base, commit, transformer, query: { page: 1 } };
  const list: H.ActionApiCall = store.action.list;
  void list(options);
  void store.action.list({ ...base, commit, transformer });
  expectTypeOf({ payload: 1 }).toExtend<H.ActionCallOptions>();
});

it("types a config that is written apart from createStore", () => {
  const config: H.StoreConfig<Layers["model"], Layers["view"], Record<never, never>> = {
    name: "apart",
    model: ({ one, many }) => ({ current: one(userShape), list: many(userShape) }),
    compose: (context: H.ComposeContext<Layers["model"], Layers["view"], Record<never, never>>) => ({
      clear: () => context.model.list.reset(),
    }),
  };
  expectTypeOf(createStore(config).view.count.value).toEqualTypeOf<number>();
  expectTypeOf<H.ActionApiCommitContext<Layers["model"], Layers["view"]>["view"]>().toEqualTypeOf<typeof store.view>();
  expectTypeOf({ action: { endpoint: "/api" }, logger: 1 }).toExtend<H.RuntimeConfig>();
});

it("takes what the composables return", () => {
  const isolated = useStoreAction(store, "double", { isolated: true } satisfies H.UseStoreActionOptions);
  const limits: H.UseStoreModelOptions = { debounce: 10 };
  const tracking: H.UseStoreViewTrackOptions = { immediate: true, throttle: 10 };
  const quiet: H.ModelOneCommitOptions = { silent: true, deep: false };
  useStoreView(store, "count").track(() => {}, tracking);
  store.model.current.patch({ name: "Ada" }, quiet);

  expectTypeOf(isolated).toExtend<H.IsolatedActionCall<typeof store.action.double>>();
  expectTypeOf<H.IsolatedActionCall<typeof store.action.double>["payload"]["value"]>().toEqualTypeOf<
    number | undefined
  >();
  expectTypeOf(useStoreModel(store, "list", limits)).toEqualTypeOf<H.UseStoreModel<typeof store.model.list>>();
  expectTypeOf(useStoreCompose(store, "rename")).toExtend<H.UseStoreCompose<[string]>>();
  expectTypeOf(store.compose.rename).toExtend<H.ComposeCall<[string]>>();
  expectTypeOf(store.compose).toExtend<H.StoreCompose<{ rename: H.ComposeCallback<[string]> }>>();
  expectTypeOf(store.model.list.aliases()).toEqualTypeOf<Record<string, string>>();
  expectTypeOf(new ActionApiError({ status: 404 }).statusText).toEqualTypeOf<string | undefined>();
});
