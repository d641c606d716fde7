import { EVENTS, type EventBus, type HarlemPlugin, type InternalStore } from "@harlem/core";
import createDevtoolsPlugin from "@harlem/plugin-devtools";
import { setupDevtoolsPlugin } from "@vue/devtools-api";
import type { Fields } from "../data/fields";
import { copy } from "../data/immutable";
import { instanceBehind } from "../extensions/instance";
import { commit, settingAll } from "../model/commit";
import { confirmedState } from "../store/serialize";

const LAYER = "shapestore:actions";

/** Harlem's inspector edits state in place, which is frozen here. So it edits a copy, and that is committed. */
function editThroughCommits(harlem: InternalStore): void {
  const store = instanceBehind(harlem);
  const { write } = harlem;
  harlem.write = (name, sender, mutator, suppress) => {
    if (sender !== "plugin:devtools") return write(name, sender, mutator, suppress);
    const draft: Fields = copy(confirmedState(store));
    const result = mutator(draft, undefined);
    commit(store.scope, settingAll(store, draft), "direct");
    return result;
  };
  for (const { key, status, error } of Object.values(store.actions))
    harlem.register("actions", key, () => ({ status: status.value, error: error.value }));
}

function showActions(app: Parameters<HarlemPlugin>[0], bus: EventBus): void {
  const calls = new WeakMap<object, number>();
  let count = 0;
  setupDevtoolsPlugin(
    { app: app as never, id: "shapestore", label: "Shapestore", packageName: "nuxt-shapestore" },
    (api) => {
      api.addTimelineLayer({ id: LAYER, label: "Shapestore actions", color: 0x00dc82 });
      for (const phase of ["before", "success", "error"] as const) {
        bus.on(EVENTS.action[phase], (event) => {
          const { name, payload, result, error } = event!.data as {
            name: string;
            payload: object;
            result?: unknown;
            error?: Error;
          };
          if (phase === "before") calls.set(payload, ++count);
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
    },
  );
}

/** Harlem's plugin shows stores, state, views and commits. This adds actions, and safe editing. */
export const devtools: HarlemPlugin = (app, bus, stores) => {
  createDevtoolsPlugin({ label: "Shapestore" })(app, bus, stores);
  showActions(app, bus);
  stores.forEach(editThroughCommits);
  bus.on(EVENTS.store.created, (event) => editThroughCommits(stores.get(event!.store)!));
};
