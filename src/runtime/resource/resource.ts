import type { output, ZodObject, ZodType } from "zod";
import type { Definition } from "../action/context";
import type { ActionFactory, Actions } from "../action/definition";
import { realId } from "../action/optimistic";
import { type Fields, mapFields } from "../data/fields";
import { at, ShapeError } from "../diagnostics/errors";
import { describe } from "../shape/describe";
import type { ModelFactory, Models } from "../model/definition";
import type { AnyStore, Combined, Factories, Functions, None, Store } from "../store/definition";
import type { StoreInstance } from "../store/scope";
import { createStore, instanceOf } from "../store/store";
import type { ViewFactory, Views } from "../view/definition";
import type { ResourceLayers, ResourceOptions } from "./definition";
import { inputsOf } from "./inputs";
import { readList, resourceModels, rowById } from "./lists";
import { type BodyPick, pick } from "./paging";
import { resourcePlugins } from "./plugins";
import { usageOf } from "./usage";

function resourceViews({ from }: ViewFactory<Models>, store: () => StoreInstance): Views {
  const view = (name: "list" | "id", resolve: (instance: StoreInstance, asked: unknown) => unknown): Views[string] =>
    from(
      "$asked",
      (asked) => {
        const instance = store();
        const { probe, watched } = usageOf(instance);
        watched.add(name);
        void probe.value;
        return resolve(instance, (asked as Fields)[name]);
      },
      { clone: false },
    );
  return {
    list: view("list", (instance, list) => readList(instance, list as string).rows),
    total: view("list", (instance, list) => readList(instance, list as string).total),
    current: view("id", (instance, id) => rowById(instance, realId(instance, id)) ?? null),
  };
}

function resourceActions({ api }: ActionFactory<Models, Views>, options: ResourceOptions): Actions {
  const { url, shape, identifier, optimistic, staleTime = 0, unwrap = {}, request, invalidates = [] } = options;
  const inputs = inputsOf(shape, identifier);
  const create = options.input?.create ?? inputs.create;
  const rowUrl = url.replace(/(\/?)(\?.*)?$/, "/:id$1$2");
  const read = { ...request, staleTime, concurrent: "allow" } as const;
  const write = { ...request, optimistic, concurrent: "allow", invalidates: ["list", ...invalidates] } as const;
  const into = <Mode extends string>(
    mode: Mode,
    place?: BodyPick,
  ): { model: "rows"; mode: Mode; transform(data: unknown): unknown } =>
    // An empty reply stays empty, and one without the envelope is refused as it came.
    ({ model: "rows", mode, transform: (data) => (place && data != null ? (pick(place, data) ?? data) : data) });

  return {
    list: api.get(
      { ...read, url },
      {
        model: "rows",
        mode: "add",
        transform(data) {
          const rows = into("add", unwrap.list).transform(data);
          if (Array.isArray(rows)) return rows;
          throw new ShapeError(
            at(
              `${options.name}.list`,
              `the reply is ${rows === undefined ? "empty" : describe(rows)}, expected a list.\nName the place of the rows in unwrap.list.`,
            ),
          );
        },
      },
    ),
    get: api.get({ ...read, url: rowUrl }, into("add", unwrap.item)),
    create: api.post({ ...write, url, input: create }, into("add", unwrap.item)),
    update: api.patch(
      { ...write, url: rowUrl, input: options.input?.update ?? inputs.update },
      into("patch", unwrap.item),
    ),
    replace: api.put({ ...write, url: rowUrl, input: create }, into("patch", unwrap.item)),
    delete: api.delete(
      { ...write, url: rowUrl },
      { model: "rows", mode: "remove", transform: (_, { params }) => params.id },
    ),
  };
}

/**
 * A store for a REST resource, with `list`, `get`, `create`, `update`, `replace` and `delete`. Its own factories add
 * to the generated ones, or replace them.
 * @example export const books = createResource({ name: "books", url: "/books", shape: bookShape });
 */
export function createResource<
  Url extends string,
  Schema extends ZodObject,
  Create extends ZodType | undefined = undefined,
  Update extends ZodType | undefined = undefined,
  Id extends keyof output<Schema> & string = never,
  Defined extends Models = None,
  Computed extends Views = None,
  Callable extends Actions = None,
  Composed extends Functions = None,
>(
  config: ResourceOptions<Url, Schema, Create, Update, Id> &
    Factories<ResourceLayers<Url, Schema, Create, Update, Id>, Defined, Computed, Callable, Composed>,
): NoInfer<Store<Combined<ResourceLayers<Url, Schema, Create, Update, Id>, Defined, Computed, Callable, Composed>>>;
export function createResource(given: object): AnyStore {
  const options = given as ResourceOptions & Factories<None, Models, Views, Actions, Functions>;
  const { name, shape, url, paging } = options;
  if (!url || !shape) throw new TypeError(at(name, "a resource needs a url and a shape. Give it both."));
  if (paging?.kind === "cursor" && !paging.next)
    throw new TypeError(at(name, "cursor paging needs paging.next. Name the place of the next cursor."));
  const plugins = resourcePlugins(paging, options.unwrap ?? {});

  const part = {
    model: (factory: ModelFactory) => resourceModels(factory, shape, options.identifier),
    view: (factory: ViewFactory<Models>) => resourceViews(factory, () => instanceOf(store)),
  };
  // An action that replaces a generated one keeps its part in the cache, as long as it commits to `rows`.
  const action = (factory: ActionFactory<Models, Views>): Actions =>
    mapFields({ ...resourceActions(factory, options), ...options.action?.(factory as never) }, (definition, key) =>
      (definition as unknown as Definition).commits.some(({ model }) => model === "rows")
        ? { ...definition, plugin: plugins[key] }
        : definition,
    );

  const store: AnyStore = createStore({ ...options, parts: [part], action } as never);
  return store;
}
