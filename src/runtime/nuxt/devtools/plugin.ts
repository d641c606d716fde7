import { EVENTS, type EventBus, type HarlemPlugin, type InternalStore } from "@harlem/core";
import createDevtoolsPlugin from "@harlem/plugin-devtools";
import { type DevtoolsPluginApi, setupDevtoolsPlugin } from "@vue/devtools-api";
import { type Fields, filterFields } from "../../data/fields";
import { copy, equal } from "../../data/immutable";
import { resetInstances } from "../../extensions/reset";
import { commit, settingAll } from "../../model/commit";
import { confirmedState } from "../../scope/serialize";
import { instanceBehind } from "../../store/build";
import { showResources } from "./inspector";

type Api = Pick<DevtoolsPluginApi<unknown>, "on" | "now" | "addTimelineLayer" | "addTimelineEvent">;
type Stores = Parameters<HarlemPlugin>[2];

const LAYER = "shapestore:actions";

/** Harlem's inspector edits state in place, which is frozen here. So it edits a copy, and that is committed. */
function editThroughCommits(harlem: InternalStore): void {
  const store = instanceBehind(harlem);
  const { write } = harlem;
  harlem.write = (name, sender, mutator, suppress) => {
    if (sender !== "plugin:devtools") return write(name, sender, mutator, suppress);
    const state = confirmedState(store);
    const edit: Fields = copy(state);
    const result = mutator(edit, undefined);
    const edited = filterFields(edit, (value, key) => key in state && !equal(value, state[key]));
    commit(store.scope, settingAll(store, edited), "direct");
    return result;
  };
  for (const { key, status, error } of Object.values(store.actions)) {
    harlem.register("actions", key, () => ({ status: status.value, error: error.value }));
  }
}

function showActions(api: Api, bus: EventBus): void {
  const calls = new WeakMap<object, number>();
  let count = 0;
  api.addTimelineLayer({ id: LAYER, label: "Shapestore actions", color: 0x00dc82 });
  for (const phase of ["before", "success", "error"] as const) {
    bus.on(EVENTS.action[phase], (event) => {
      const { name, payload, result, error } = event!.data as {
        name: string;
        payload: object;
        result?: unknown;
        error?: Error;
      };
      // No commit tells the inspector that a status has changed.
      bus.emit(EVENTS.devtools.update);
      if (phase === "before") {
        count++;
        calls.set(payload, count);
      }
      api.addTimelineEvent({
        layerId: LAYER,
        event: {
          time: api.now(),
          title: `${event!.store}.${name}`,
          subtitle: phase === "before" ? "start" : phase,
          groupId: calls.get(payload),
          logType: error ? "error" : "default",
          data: { call: payload, result, error: error?.message },
        },
      });
    });
  }
}

/** Harlem's node of all stores shows the last one alone. */
function showAllStores(api: Api, app: unknown, stores: Stores): void {
  api.on.getInspectorState((payload) => {
    if (payload.app !== app || payload.inspectorId !== "harlem" || payload.nodeId !== "$all") return;
    payload.state = { state: [...stores].map(([key, { state }]) => ({ key, value: state, editable: true })) };
  });
}

/** Harlem's reset button would put back the state of the store's first use, unheard by history and storage. */
function resetThroughCommits(bus: EventBus, stores: Stores): EventBus {
  return {
    ...bus,
    emit(name, event) {
      if (name !== EVENTS.devtools.reset) return bus.emit(name, event);
      const harlem = stores.get(event!.store);
      // The button is on the node of all stores too.
      const chosen = (harlem ? [harlem] : [...stores.values()]).map(instanceBehind);
      if (chosen[0]) resetInstances(chosen[0].scope, chosen);
    },
  };
}

/** Harlem's plugin shows stores, state, views and commits. This adds actions, resources, and safe editing. */
export const devtools: HarlemPlugin = (app, bus, stores) => {
  createDevtoolsPlugin({ label: "Shapestore" })(app, resetThroughCommits(bus, stores), stores);
  const descriptor = { app: app as never, id: "shapestore", label: "Shapestore", packageName: "nuxt-shapestore" };
  setupDevtoolsPlugin(descriptor, (api) => {
    showActions(api, bus);
    showAllStores(api, app, stores);
    showResources(api, app, () => [...stores.values()].map(instanceBehind));
  });
  stores.forEach(editThroughCommits);
  bus.on(EVENTS.store.created, (event) => editThroughCommits(stores.get(event!.store)!));
};
