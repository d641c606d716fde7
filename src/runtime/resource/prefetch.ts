import { invoke } from "../action/invoke";
import type { Call } from "../action/options";
import { createStatus } from "../action/subscriber";
import type { Fields } from "../data/fields";
import { type AnyStore, instanceOf, memberOf, type OptionsOf, type StoreInstance } from "../scope/instance";
import { cacheOf } from "./cache/cache";
import { givenId, paramsOfRow } from "./cache/tables/tables";
import type { GivenId, ResourceWith } from "./options/types";
import type { ResourceCall } from "./rest/call";
import type { ParentParams } from "./use-item";

/** It has a status and a lock of its own, so nothing on screen notices it. */
function prefetch(store: StoreInstance, name: "list" | "get", input: Call): Promise<void> {
  const action = memberOf(store, "action", store.actions, name);
  const call: ResourceCall = { staleTime: action.definition.options.staleTime ?? 0, ...input, background: true };
  const status = createStatus();
  const ignore = (): void => {};
  // After a failure the page asks again, and reports.
  return invoke(action, call, { kind: "prefetch", owner: status, status }).then(ignore, ignore);
}

/**
 * Loads a row ahead of its page, whose `useResourceItem` then sends no request. It never rejects.
 * @example <NuxtLink :to="`/books/${id}`" @pointerenter="prefetchResourceItem(books, id)">
 */
export function prefetchResourceItem<Of extends ResourceWith<"get">>(
  resource: Of,
  id: GivenId<Of> | null | undefined,
  ...args: object extends ParentParams<Of>
    ? [options?: { params?: ParentParams<Of> }]
    : [options: { params: ParentParams<Of> }]
): Promise<void>;
export function prefetchResourceItem(resource: AnyStore, id: unknown, options?: { params?: unknown }): Promise<void> {
  const store = instanceOf(resource);
  const cache = cacheOf(store);
  const wantedId = givenId(cache, id);
  if (wantedId == null) return Promise.resolve();
  return prefetch(store, "get", { params: paramsOfRow(cache, options?.params as Fields, wantedId) });
}

/**
 * Loads a list's first page ahead of its `useResourceList`, which then sends no request. It never rejects.
 * @example <NuxtLink to="/sale" @pointerenter="prefetchResourceList(books, { query: { sale: true } })">
 */
export function prefetchResourceList<Of extends ResourceWith<"list">>(
  resource: Of,
  ...args: object extends OptionsOf<Of, "list"> ? [input?: OptionsOf<Of, "list">] : [input: OptionsOf<Of, "list">]
): Promise<void>;
export function prefetchResourceList(resource: AnyStore, input: unknown = {}): Promise<void> {
  return prefetch(instanceOf(resource), "list", input as Call);
}
