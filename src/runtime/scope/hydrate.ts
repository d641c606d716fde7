import { own } from "../data/fields";
import { freeze } from "../data/immutable";
import { DEV } from "../diagnostics/environment";
import { confirmedValue, show } from "../model/cell";
import type { StoreInstance } from "./instance";
import { type ErrorRecord, reviveError } from "./snapshot";

/** Gives a store's models the values that the server sent. */
export function hydrateState({ name, cells, scope: { pending } }: StoreInstance): void {
  const state = own(pending.state, name) ?? {};
  delete pending.state[name];
  for (const [key, cell] of Object.entries(cells)) {
    if (key in state) show(cell, state[key]);
    if (DEV) freeze(confirmedValue(cell));
  }
}

/** Gives a store the rest of what the server sent: statuses, replies and the results of lazy views. */
export function hydrateRecord(store: StoreInstance): void {
  const { name, cells } = store;
  const { pending } = store.scope;
  const { actions = {}, replies = {}, replied = [], views = {} } = own(pending.stores, name) ?? {};
  delete pending.stores[name];

  const revive = (record: ErrorRecord | undefined): Error | undefined => record && reviveError(record);
  for (const [model, key] of replied) cells[model]?.replaced.set(key, { at: 0, reply: true });
  for (const [key, action] of Object.entries(store.actions)) {
    const outcome = own(actions, key);
    if (outcome) action.status.value = outcome === 1 ? "success" : "error";
    if (outcome && outcome !== 1) action.error.value = reviveError(outcome);
  }
  for (const [key, { age, error, ...reply }] of Object.entries(replies)) {
    store.replies.set(key, {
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
