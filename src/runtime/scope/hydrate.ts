import { own } from "../data/fields";
import { freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { confirmedValue, show } from "../model/cell";
import type { StoreInstance } from "./instance";
import { type ErrorRecord, reviveError } from "./snapshot";

/** Gives a store what the server sent for it. Under Nuxt, Harlem's SSR plugin has taken the state already. */
export function hydrateStore(store: StoreInstance): void {
  const { name, cells } = store;
  const { pending } = store.scope;
  const state = own(pending.state, name) ?? {};
  const { actions = {}, replies = {}, replied = [], views = {} } = own(pending.stores, name) ?? {};
  delete pending.state[name];
  delete pending.stores[name];

  const revive = (record: ErrorRecord | undefined): Error | undefined => record && reviveError(record);
  for (const [key, cell] of Object.entries(cells)) {
    if (key in state) show(cell, state[key]);
    if (DEV) freeze(confirmedValue(cell));
  }
  for (const [model, key] of replied) cells[model]?.replaced.set(key, { at: 0, reply: true });
  for (const [key, action] of Object.entries(store.actions)) {
    const outcome = own(actions, key);
    if (outcome) action.status.value = outcome === 1 ? "success" : "error";
    if (outcome && outcome !== 1) action.error.value = reviveError(outcome);
  }
  for (const [key, { age, error, ...reply }] of Object.entries(replies)) {
    store.replies.entries.set(key, {
      action: "",
      targets: [],
      ...reply,
      error: revive(error),
      time: Date.now() - age,
      began: store.scope.clock,
      holders: 0,
      rendered: true,
    });
  }
  for (const [key, { value, error }] of Object.entries(views)) {
    store.views[key]?.seed?.({ value, error: revive(error) });
  }
}
