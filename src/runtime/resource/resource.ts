import type { output, ZodType } from "zod";
import type { Definition } from "../action/context";
import type { ActionFactory, Actions } from "../action/definition";
import { mapFields, own } from "../data/fields";
import { at } from "../diagnostics/errors";
import { isRead } from "../http/message";
import type { ModelFactory, Models } from "../model/definition";
import { type AnyStore, type Functions, instanceOf, type StoreInstance } from "../scope/instance";
import { wrongKind } from "../shape/parse";
import type { ObjectSchema } from "../shape/schema";
import type { Combined, Factories, None, Store } from "../store/definition";
import { createStore } from "../store/store";
import type { ViewFactory, Views } from "../view/definition";
import type { ResourceLayers, ResourceOptions } from "./definition";
import { inputsOf } from "./inputs";
import { resourceModels } from "./lists";
import { type BodyPick, pick } from "./paging";
import { ownWrite, resourcePlugins } from "./plugins";
import { holdingRows, resourceViews } from "./views";

function checkOptions({ name, shape, url, paging }: ResourceOptions): void {
  const refuse = (text: string): never => {
    throw new TypeError(at(name, text));
  };
  if (!url || !shape) refuse("a resource needs a url and a shape. Give it both.");
  if (/[/=]:id\b/.test(url)) refuse('its url has ":id", which is the parameter of a row. Rename it, or leave it out.');
  if (paging && !["page", "offset", "cursor"].includes(paging.kind)) {
    refuse('paging.kind is not known. Use "page", "offset" or "cursor".');
  }
  if (paging?.kind === "cursor" && !paging.next) {
    refuse("cursor paging needs paging.next. Name the place of the next cursor.");
  }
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
          throw wrongKind(`${options.name}.list`, rows, "a list", "Name the place of the rows in unwrap.list.");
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
  Schema extends ObjectSchema,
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
  checkOptions(options);
  const plugins = resourcePlugins(options.paging, options.unwrap ?? {});
  const instance = (): StoreInstance => instanceOf(store);

  const part = {
    model: (factory: ModelFactory) => resourceModels(factory, options.shape, options.identifier),
    view: (factory: ViewFactory<Models>) => resourceViews(factory, instance),
  };
  const view = (factory: ViewFactory<Models>): Views => holdingRows(options.view?.(factory as never) ?? {}, instance);
  // An action that replaces a generated one keeps its part in the cache, as long as it commits to `rows`.
  const action = (factory: ActionFactory<Models, Views>): Actions =>
    mapFields({ ...resourceActions(factory, options), ...options.action?.(factory as never) }, (definition, key) => {
      const { commits, method } = definition as unknown as Definition;
      return commits.some(({ model }) => model === "rows")
        ? { ...definition, plugin: own(plugins, key) ?? (isRead(method) ? undefined : ownWrite) }
        : definition;
    });

  const store: AnyStore = createStore({ ...options, parts: [part], view, action } as never);
  return store;
}
