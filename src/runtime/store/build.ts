import type { InternalStore } from "@harlem/core";
import { shallowReactive, shallowReadonly } from "vue";
import { warnOfUnknownOptions } from "../action/check-call";
import type { Definition } from "../action/context";
import { createActionState, createControls } from "../action/controls";
import { invoke } from "../action/invoke";
import { type Fields, filterFields, mapFields } from "../data/fields";
import { DEV, EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { observe } from "../diagnostics/log";
import { type Cell, initialValue } from "../model/cell";
import { commit } from "../model/commit";
import { bindModels } from "../model/methods";
import { createReplyCache } from "../query/reply-cache";
import { hydrateRecord, hydrateState } from "../scope/hydrate";
import { identifierIn } from "../scope/identifier";
import type { StoreInstance } from "../scope/instance";
import { installPlugins, type Scope } from "../scope/scope";
import { createView } from "../view/view";
import { bindCompose } from "./compose";
import { collect, createPlan, type StoreDefinition } from "./definition";

/** Under this flag an extension's Harlem store holds the instance. */
const INSTANCE = "shapestore";

export function instanceBehind(harlem: InternalStore): StoreInstance {
  return harlem.flags.get(INSTANCE) as StoreInstance;
}

function takesLenientReplies({ config }: Scope, actions: Definition[], model: string): boolean {
  const isLenient = ({ options }: Definition): boolean => (options.validate ?? config.action.validate) === "lenient";
  return actions.some((action) => isLenient(action) && action.commits.some((commit) => commit.model === model));
}

function build(scope: Scope, definition: StoreDefinition): StoreInstance {
  const { name } = definition;
  const plan = definition.plan ?? createPlan(definition);
  const raw = mapFields(plan.model, initialValue);
  // Shallow, so that Vue proxies no row. A commit replaces a model's value whole.
  const state = shallowReactive(raw);
  const store = {
    name,
    scope,
    definition,
    commit,
    open: new Set(),
    queues: new Map(),
    extensions: {},
    onReady: [] as StoreInstance["onReady"],
    cells: mapFields(plan.model, (model, key): Cell => ({
      key,
      state,
      raw,
      where: `${name}.${key}`,
      kind: model.kind,
      definition: model,
      isLenient: takesLenientReplies(scope, Object.values(plan.action), key),
      identifier: identifierIn(scope, model),
      initial: () => scope.enter(() => initialValue(model)),
      confirmed: raw[key],
      shown: raw[key],
      layers: [],
      unshown: [],
      journal: [],
      replaced: new Map(),
    })),
  } as StoreInstance;
  store.replies = createReplyCache(store);

  const extend = (harlem: InternalStore): Fields => {
    store.harlem = harlem;
    harlem.flags.set(INSTANCE, store);
    store.views = mapFields(plan.view, (view, key) => createView(store, key, view, () => scope.config.view?.clone));
    // Harlem would swallow an extension's error without a word.
    for (const extension of definition.extensions ?? []) {
      observe(scope, name, () => harlem.track(() => Object.assign(store.extensions, extension(harlem))), "extension");
    }
    // Before Harlem tells its plugins of the store.
    hydrateState(store);
    return {};
  };

  const models = bindModels(store);
  store.model = filterFields(models, (_, key) => !plan.model[key]!.options.private);
  store.actions = mapFields(plan.action, (action, key) => createActionState(store, key, action));
  store.action = mapFields(store.actions, (action) =>
    Object.assign(
      (call?: object) => {
        if (DEV) warnOfUnknownOptions(action, call);
        return invoke(action, call);
      },
      createControls(action),
      {
        actionType: action.definition.type,
      },
    ),
  );

  installPlugins(scope);
  // Harlem's default producer would deep-clone each payload.
  const harlem = scope.harlem.createStore(name, state, {
    extensions: [extend],
    producers: { payload: (payload) => payload, read: () => shallowReadonly(state) as never },
  });
  store.leaveHarlem = harlem.destroy;
  store.compose = mapFields(
    collect<() => unknown>(name, definition, "compose", { model: models, view: store.views, action: store.action }),
    (fn) => bindCompose(scope, fn),
  );

  scope.stores.set(name, store);
  hydrateRecord(store);
  for (const listener of [...store.onReady, ...scope.onBuilt]) listener(store);
  return store;
}

/** A scope builds each store at its first use, so a store that a page does not use costs nothing. */
export function instanceIn(scope: Scope, definition: StoreDefinition): StoreInstance {
  const store = scope.stores.get(definition.name);
  if (store?.definition === definition) return store;
  if (scope.isDisposed) {
    const advice = EXPLAINS && "Use it before dispose(), or in a new scope.";
    throw new Error(at(definition.name, "its scope is disposed.", advice));
  }
  // The store outlives the component that happens to use it first.
  const built = store
    ? DEV && scope.replace?.(store, definition)
    : scope.enter(() => scope.effects.run(() => build(scope, definition)));
  if (built) return built;
  const advice = EXPLAINS && "Rename one, and call createStore at module level.";
  throw new Error(at(definition.name, "two different stores have this name.", advice));
}
