import { getCurrentInstance, unref } from "vue";
import { isPlain } from "../data/fields";
import { SERVER } from "../diagnostics/environment";
import type { ActionHost, ActionState, Caller, Reply, Run } from "./context";
import type { Call } from "./options";

/** How long a reply, or a resource's query, is kept after its last use. */
export const KEEP_MS = 5 * 60_000;

/** The same text for equal values, whatever the order of their keys, and for `7` and `"7"`. */
export function stableKey(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (isPlain(item)) return Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)));
    if (item instanceof Map || item instanceof Set || item instanceof URLSearchParams) return [...item];
    return typeof item === "number" || typeof item === "bigint" ? String(item) : item;
  });
}

export function callKey(action: string, { params, query, payload, body }: Call): string {
  return action + stableKey([params ?? {}, query ?? {}, payload, body]);
}

/** Reads a request option: a value, a ref, or a function of the views. */
export function resolveOption<Value>(store: ActionHost, option: unknown): Value | undefined {
  return (
    typeof option === "function"
      ? store.scope.run(() => (option as (view: unknown) => unknown)(store.views))
      : unref(option)
  ) as Value;
}

export function sourceOf({ store, definition }: ActionState): string | undefined {
  const { url, query } = definition.options;
  return typeof url !== "string" || query
    ? stableKey([resolveOption(store, url), resolveOption(store, query)])
    : undefined;
}

/** False once it was invalidated, or something else has replaced what it put into a model. */
export function isCurrent(store: ActionHost, reply: Reply): boolean {
  return (
    !reply.stale &&
    reply.targets.every(([model, key]) =>
      [undefined, key].every((slot) => (store.cells[model]?.replaced.get(slot)?.at ?? 0) <= reply.began),
    )
  );
}

/** A finished reply that answers this call: the server's during hydration, this page's own, or a fresh one. */
export function recall(action: ActionState, key: string, { pageLoad }: Caller, staleTime = 0): Reply | undefined {
  const { store } = action;
  const reply = store.replies.get(key);
  // Nuxt still counts as hydrating in a page's `onMounted`, where a call is meant to refresh.
  const hydrating = pageLoad?.hydrating || (store.scope.hydrating() && !getCurrentInstance()?.isMounted);
  if (!reply || (reply.rendered && hydrating)) return reply;
  const usable = (pageLoad && reply.holders) || (!reply.error && Date.now() - reply.time < staleTime);
  return usable && isCurrent(store, reply) && reply.source === sourceOf(action) ? reply : undefined;
}

/** The models that an action's reply replaces whole. */
export function replacedModels({ definition }: ActionState): string[] {
  return definition.commits.filter(({ mode, key }) => mode === "set" && key === undefined).map(({ model }) => model);
}

/** A running call that is equal to this one, unless a later, different one will replace what it brings. */
export function findShared(action: ActionState, key: string): Run | undefined {
  const { store, definition, tickets } = action;
  const targets = replacedModels(action).map((model): [string] => [model]);
  return [...tickets]
    .slice(targets.length || definition.handle ? -1 : 0)
    .map(({ run }) => run)
    .findLast(
      (run) => run.key === key && isCurrent(store, { ...run.reply, targets }) && run.reply.source === sourceOf(action),
    );
}

export function remember({ action: { store }, key, reply }: Run): void {
  const now = (reply.time = Date.now());
  for (const [other, { time, staleTime = 0, holders, rendered }] of store.replies) {
    if (!holders && !rendered && now - time > Math.max(staleTime, KEEP_MS)) store.replies.delete(other);
  }
  if (!key || (store.replies.get(key)?.began ?? 0) > reply.began) return;
  if (SERVER || reply.holders || reply.staleTime !== undefined) store.replies.set(key, reply);
  else store.replies.delete(key);
}

export function invalidate(action: ActionState): void {
  for (const reply of action.store.replies.values()) {
    if (reply.action === action.key) Object.assign(reply, { stale: true, rendered: false });
  }
  for (const { run } of action.tickets) run.reply.stale = true;
  for (const listener of [...action.onInvalidate]) listener();
}
