import type { Immutable } from "../data/immutable";
import { commit, settingAll } from "../model/commit";
import type { ValueOf } from "../model/definition";
import { type AnyStore, instanceOf } from "../scope/instance";
import { confirmedState } from "../scope/serialize";

export interface StoreSnapshot<Of extends AnyStore> {
  /** The confirmed value of each model. */
  readonly state: { readonly [Key in keyof Of["~types"]["model"]]: Immutable<ValueOf<Of["~types"]["model"][Key]>> };
  /** Puts those values back, as one step. */
  restore(this: void): void;
}

/**
 * Keeps a store's state as it is now. Nothing is copied, since values never change in place.
 * @example const { restore } = snapshotStore(draftStore);
 */
export function snapshotStore<Of extends AnyStore>(store: Of): StoreSnapshot<Of> {
  const instance = instanceOf(store);
  const state = Object.freeze(confirmedState(instance));
  return {
    state: state as StoreSnapshot<Of>["state"],
    restore: () => commit(instance.scope, settingAll(instance, state), "direct"),
  };
}
