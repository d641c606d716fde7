import type { output } from "zod";
import type { ActionPlugin, Definition } from "../action/context";
import type { ActionFactory, Actions, CommitContext } from "../action/definition";
import type { Call } from "../action/options";
import { mapFields } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import type { ModelFactory, Models } from "../model/definition";
import { type AnyStore, type Functions, instanceOf } from "../scope/instance";
import type { AnySchema, RowSchema } from "../shape/schema";
import type { Combined, Factories, None, Store } from "../store/definition";
import { createStore } from "../store/store";
import type { ViewFactory, Views } from "../view/definition";
import { cacheOf, type ResourceCache } from "./cache/cache";
import { resourceModels } from "./cache/tables/models";
import { addressOf, metadataAt, paramsOfRow, parentOf, requireParent } from "./cache/tables/tables";
import { cacheExtension } from "./extension";
import { checkOptions } from "./options/check-options";
import { type ListRowOf, type ResourceOptions, type ResourceRoutes, ROW_EDITS } from "./options/options";
import type { IdentityOf, KeyFieldsOf, ListMetaOf, ResourceLayers, ResourceTypes } from "./options/types";
import { generateActions, pluginFor } from "./rest/routes";
import { writeSteps } from "./rest/write-steps";
import { holdingRows, resourceViews } from "./views";

type Config = ResourceOptions & Factories<None, Models, Views, Actions, Functions>;

/** A write to a renamed row's old id goes to the new one while a component still shows the row under the old. */
function toRenamedRow(cache: ResourceCache, call: Call): Call {
  const address = addressOf(cache, call.params);
  const isShown = cache.retention.usageOfRow(address)?.holders.size;
  if (!isShown || !metadataAt(cache, address)?.renamed) return call;
  return { ...call, params: paramsOfRow(cache, call.params, cache.identity.locate(address).id) };
}

function followingRenames(plugin: ActionPlugin, name: string): ActionPlugin {
  if (!ROW_EDITS.includes(name)) return plugin;
  return {
    ...plugin,
    start: (call, action) => toRenamedRow(cacheOf(action.store), plugin.start?.(call, action) ?? call),
  };
}

/** The generated actions and the resource's own. Each that commits to `rows` goes through the cache. */
function resourceActions(
  config: Config,
  factory: ActionFactory<Models, Views>,
  ownCache: () => ResourceCache,
): Record<string, Definition> {
  const own = (config.action?.(factory as never) ?? {}) as unknown as Record<string, Definition>;
  const generated = generateActions(config);

  return mapFields({ ...generated, ...own }, (definition, name) => {
    if (!definition.commits.some(({ model }) => model === "rows")) return definition;
    const key = ({ params }: CommitContext): string =>
      requireParent(ownCache(), parentOf(ownCache(), params), `${config.name}.${name}`);
    const commits = definition.commits.map((commit) =>
      config.perParent && commit.model === "rows" ? { ...commit, key } : commit,
    );
    const isGenerated = definition === generated[name];
    const plugin = followingRenames(pluginFor(name, definition, config, isGenerated), name);
    const steps = writeSteps(name, definition, config, isGenerated);
    return { ...definition, commits, plugin: { ...plugin, ...steps, isGenerated } };
  });
}

/**
 * A store for a REST resource, with `list`, `get`, `create`, `update`, `replace` and `delete`. Its own factories add
 * to the generated ones, or replace them.
 * @example export const books = createResource({ name: "books", url: "/books", shape: bookShape });
 */
export function createResource<
  Url extends string,
  Schema extends RowSchema,
  Create extends AnySchema | undefined = undefined,
  Update extends AnySchema | undefined = undefined,
  const Id extends (keyof output<Schema> & string) | readonly (keyof output<Schema> & string)[] = never,
  Defined extends Models = None,
  Computed extends Views = None,
  Callable extends Actions = None,
  Composed extends Functions = None,
  ListSchema extends RowSchema | undefined = undefined,
  const Routes extends ResourceRoutes = None,
  Template extends boolean = false,
  Version extends string = string,
  Meta extends AnySchema | undefined = undefined,
>(
  config: ResourceOptions<Url, Schema, Create, Update, Id, ListSchema, Routes, Template, Version, Meta> &
    Factories<
      ResourceLayers<Url, Schema, Create, Update, Id, ListSchema, Routes, Template>,
      Defined,
      Computed,
      Callable,
      Composed
    >,
): NoInfer<
  Store<
    Combined<
      ResourceLayers<Url, Schema, Create, Update, Id, ListSchema, Routes, Template>,
      Defined,
      Computed,
      Callable,
      Composed
    >
  > &
    ResourceTypes<
      output<Schema>,
      ListRowOf<Schema, ListSchema>,
      IdentityOf<Schema, Id>,
      KeyFieldsOf<Id>,
      ListMetaOf<Meta>
    >
>;
export function createResource(given: object): AnyStore {
  const config = given as Config;
  if (EXPLAINS) checkOptions(config);
  const ownCache = (): ResourceCache => cacheOf(instanceOf(store));

  const store: AnyStore = createStore({
    ...config,
    extensions: [cacheExtension(config), ...(config.extensions ?? [])],
    model: (factory: ModelFactory) => resourceModels(factory, config, config.model?.(factory) ?? {}),
    view: (factory: ViewFactory<Models>) => ({
      ...resourceViews(factory, ownCache),
      ...holdingRows(config.view?.(factory as never) ?? {}, ownCache),
    }),
    action: (factory: ActionFactory<Models, Views>) => resourceActions(config, factory, ownCache),
  } as never);
  return store;
}
