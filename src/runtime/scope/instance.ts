import type { Ref } from "vue";
import type { ActionStore } from "../action/context";
import type { Controls } from "../action/controls";
import type { Actions } from "../action/definition";
import { own } from "../data/fields";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import type { commit } from "../model/commit";
import type { Models } from "../model/definition";
import type { Methods } from "../model/methods";
import type { Views } from "../view/definition";
import type { Scope } from "./scope";

export type Functions = Record<string, (...args: never[]) => unknown>;

export interface Layers {
  model: Models;
  view: Views;
  action: Actions;
  compose: Functions;
}

/** Any store, for functions that take one. */
export interface AnyStore {
  readonly model: object;
  readonly view: object;
  readonly action: object;
  readonly compose: object;
  readonly "~types": Layers;
}

export type ActionKey<Of extends AnyStore> = keyof Of["~types"]["action"];
export type OptionsOf<
  Of extends AnyStore,
  Key extends ActionKey<Of>,
> = Of["~types"]["action"][Key]["~types"]["options"];
export type ResultOf<Of extends AnyStore, Key extends ActionKey<Of>> = Of["~types"]["action"][Key]["~types"]["result"];

/** What a scope knows of a store's definition. */
export interface StoreIdentity {
  name: string;
  /** When it was made, in development, to tell a hot reload from two stores with one name. */
  created?: number;
}

/** One store in one scope. */
export interface StoreInstance extends ActionStore {
  scope: Scope;
  definition: StoreIdentity;
  /** The public models: a private one is not here. */
  model: Record<string, Methods>;
  action: Record<string, Controls & ((call?: object) => Promise<unknown>)>;
  compose: Record<string, ((...args: unknown[]) => unknown) & { active: { value: boolean } }>;
  /** What its extensions returned. */
  extensions: Record<string, unknown>;
  /** Called once its state is hydrated. */
  onReady: (() => void)[];
  /** Counts its resets, once a form is there to watch them. */
  resets?: Ref<number>;
  /** A resource's `version` option. */
  versionField?: string;
  /** The actions that `locking` guards. */
  lockedActions?: readonly string[];
  /** The commit path, for code in another chunk. */
  commit: typeof commit;
  leaveHarlem(): void;
}

/** The key of the function by which a store finds its instance. */
export const FIND_INSTANCE: unique symbol = /* @__PURE__ */ Symbol("findInstance");

/** The current scope's instance of a store. */
export function instanceOf(store: AnyStore): StoreInstance {
  const find = (store as { [FIND_INSTANCE]?: () => StoreInstance } | undefined)?.[FIND_INSTANCE];
  if (EXPLAINS && !find) throw new TypeError(at("store", "this is no store.", "Pass what createStore returned."));
  return find!();
}

export function unknownKey(where: string, layer: string, key: string, known: object): Error {
  const advice = EXPLAINS && `Use one of: ${Object.keys(known).join(", ")}.`;
  return new Error(at(where, `there is no ${layer} "${key}".`, advice));
}

export function memberOf<Member>(
  store: StoreInstance,
  layer: keyof Layers,
  members: Record<string, Member>,
  key: PropertyKey,
): Member {
  const member = own(members, key as string);
  if (EXPLAINS && !member) throw unknownKey(store.name, layer, String(key), members);
  return member!;
}
