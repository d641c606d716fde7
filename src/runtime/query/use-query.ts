import type { Call } from "../action/options";
import { commit } from "../model/commit";
import { type ActionKey, type AnyStore, instanceOf, memberOf, type OptionsOf } from "../scope/instance";
import { replacedModels } from "./freshness";
import {
  awaitable,
  type AwaitableQuery,
  createQuery,
  type QueryHooks,
  type QueryOptions,
  type UseStoreQuery,
} from "./runner";

/**
 * Runs an action for a component: on the server, and again when its input changes or it is invalidated. The latest
 * input wins. The data is in the store's views.
 * @example const { loading, error } = await useStoreQuery(bookStore, "get", () => ({ params: { id: props.id } }));
 */
export function useStoreQuery<Of extends AnyStore, Key extends ActionKey<Of>>(
  store: Of,
  actionKey: Key,
  ...args: object extends OptionsOf<Of, Key>
    ? [input?: () => OptionsOf<Of, Key>, options?: QueryOptions]
    : [input: () => OptionsOf<Of, Key>, options?: QueryOptions]
): AwaitableQuery<UseStoreQuery>;
export function useStoreQuery(
  store: AnyStore,
  actionKey: string,
  input?: () => unknown,
  options: QueryOptions = {},
): AwaitableQuery<UseStoreQuery> {
  const instance = instanceOf(store);
  const action = memberOf(instance, "action", instance.actions, actionKey);
  // A model keeps its value until the next reply, so here it takes a write not to keep it.
  const select: QueryHooks["select"] = (_, first) => {
    if (first || options.keepPrevious !== false) return;
    commit(
      instance.scope,
      replacedModels(action).map((model) => ({
        store: instance,
        cell: instance.cells[model]!,
        change: { mode: "reset" },
      })),
      "cache",
    );
  };
  const { loading, status, error, refresh, ready } = createQuery(
    instance,
    action,
    () => (input?.() ?? {}) as Call,
    options,
    { select },
  );
  return awaitable({ loading, status, error, refresh }, ready);
}
