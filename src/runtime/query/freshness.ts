import { getCurrentInstance } from "vue";
import type { ActionState, ActionStore, Invocation, Reply, ReplyCache, Run } from "../action/context";
import { ownHeaders, variantOf } from "../action/headers";
import type { InternalCall } from "../action/options";
import { endpointOf, resolveOption } from "../action/request";
import { credentialsFor } from "../action/send";
import { stableKey } from "../data/key";
import { type HeadersInput, mergeHeaders } from "../http/message";
import { joinUrl } from "../http/url";

/** How long a prefetched reply waits for its query. */
const PREFETCH_MS = 30_000;

export function callKey(action: ActionState, call: InternalCall): string {
  const { params = {}, query = {}, payload, body, subject, page } = call;
  const variant = variantOf(action, call, call.headers);
  return stableKey({ action: action.key, params, query, payload, body, subject, page, variant });
}

export function sourceOf({ store, definition }: ActionState): string | undefined {
  const { url, query } = definition.options;
  if (typeof url === "string" && !query) return;
  return stableKey([resolveOption(store, url), resolveOption(store, query)]);
}

export function isCurrent(store: ActionStore, { stale, targets, began }: Reply): boolean {
  const replacedAt = (model: string, key?: string): number => store.cells[model]?.replaced.get(key)?.at ?? 0;
  return !stale && targets.every(([model, key]) => Math.max(replacedAt(model), replacedAt(model, key)) <= began);
}

export function isFresh(store: ActionStore, reply: Reply, staleTime = 0): boolean {
  return !reply.error && Date.now() - reply.time < staleTime && isCurrent(store, reply);
}

/** The models that an action's reply replaces whole. */
export function replacedModels({ definition }: ActionState): string[] {
  return definition.commits.filter(({ mode, key }) => mode === "set" && key === undefined).map(({ model }) => model);
}

/** The reply, if the call would be sent with the same language, and the same of whatever else it varies by. */
function inSameVariant({ action, call }: Invocation, reply: Reply): ReturnType<ReplyCache["findFresh"]> {
  const { store, definition } = action;
  if (definition.type !== "api") return reply;
  const config = store.scope.config.action;
  const url = joinUrl(
    definition.options.endpoint ?? endpointOf(config),
    resolveOption<string>(store, definition.options.url)!,
  );
  const { headers, getHeaders } = credentialsFor(url, config);
  function compare(dynamic: HeadersInput | undefined): Reply | undefined {
    const variant = variantOf(action, call, mergeHeaders(headers, dynamic, ...ownHeaders(action, call)));
    return variant === reply.variant && isCurrent(store, reply) ? reply : undefined;
  }

  const dynamic = getHeaders && store.scope.enter(getHeaders);
  if (!(dynamic instanceof Promise)) return compare(dynamic);
  // A failure of the function is left for the request to report.
  const compared = dynamic.then(compare, () => undefined);
  // A fresh reply shows without a moment of loading, so only one that is known to vary waits for the headers.
  return reply.variant ? compared : compare(undefined);
}

export function findFreshReply(invocation: Invocation, staleTime = 0): ReturnType<ReplyCache["findFresh"]> {
  const { action, key, caller } = invocation;
  const { store } = action;
  const reply = store.replies.entries.get(key!);
  if (!reply) return;

  // Nuxt still counts as hydrating in a page's `onMounted`, where a call is meant to refresh.
  const hydrating = caller.pageLoad?.hydrating || (store.scope.hydrating() && !getCurrentInstance()?.isMounted);
  if (reply.rendered && hydrating) return reply;
  if (!isCurrent(store, reply) || reply.source !== sourceOf(action)) return;
  if (caller.pageLoad && reply.holders) return reply;

  const freshFor = reply.prefetched && caller.kind ? Math.max(staleTime, PREFETCH_MS) : staleTime;
  return isFresh(store, reply, freshFor) ? inSameVariant(invocation, reply) : undefined;
}

export function findEqualRun({ action, key }: Invocation): Run | undefined {
  const { store, definition, subscribers } = action;
  const targets = replacedModels(action).map((model): [string] => [model]);
  const runs = [...subscribers].map(({ run }) => run);
  const lastOneWins = targets.length > 0 || definition.type === "handler";
  return (lastOneWins ? runs.slice(-1) : runs).findLast(
    (run) => run.key === key && isCurrent(store, { ...run.reply, targets }) && run.reply.source === sourceOf(action),
  );
}
