import { type MaybeRefOrGetter, onScopeDispose, type Ref, shallowRef, toValue, watch } from "vue";
import { EXPLAINS, SERVER } from "../diagnostics/environment";
import { at, toError } from "../diagnostics/errors";
import { log, observe } from "../diagnostics/log";
import { observeCommits } from "../model/commit";
import { type AnyStore, instanceOf } from "../scope/instance";
import { sessionOf } from "../session/current";
import { instanceBehind } from "../store/build";
import type { StoreExtension } from "../store/definition";
import { listen } from "./connection";
import { createEventBuffer, type EventBuffer } from "./event-buffer";
import { parseEvent } from "./row-event";
import type { RealtimeEvent, RealtimeSource, RealtimeStatus } from "./source";
import { findTarget, type Target } from "./target";

export interface RealtimeOptions {
  /** The list of a plain store that the events are for. Default: a resource's `rows`. */
  model?: string;
  /** It is connected only while this is true. Default: `true`. */
  enabled?: MaybeRefOrGetter<boolean>;
  /** Hears of skipped events and of a refused connection. Default: a warning in the console. */
  onError?(error: Error): unknown;
}

/** A store's `extensions.realtime`. Stores with the same `source` share a connection. */
export interface RealtimeState {
  source: RealtimeSource;
  status: Ref<RealtimeStatus>;
  /** The last that was reported. */
  error: Ref<Error | undefined>;
}

/** Keeps a store connected: from the end of hydration, while it is enabled, and not between a reset and its next reply. */
function follow(target: Target, state: RealtimeState, { enabled = true, onError }: RealtimeOptions): void {
  const { store, cell, where } = target;
  const { scope } = store;
  const isEnabled = (): boolean => scope.run(() => toValue(enabled));
  const readUser = (): string | undefined => sessionOf(scope).value?.user;
  let current: { buffer: EventBuffer; leave(): void } | undefined;
  let invalidations: number | undefined;
  let user: string | undefined;
  let wasReset = false;

  function report(cause: unknown): void {
    const error = toError(cause);
    state.error.value = error;
    if (onError) observe(scope, where, () => scope.enter(() => onError(error)));
    else log(scope, "warn", error.message);
  }

  function disconnect(): void {
    current?.leave();
    current?.buffer.close();
    current = undefined;
  }

  function connect(): void {
    disconnect();
    wasReset = false;
    invalidations = scope.invalidations;
    user = readUser();
    if (!isEnabled()) return;
    const buffer = createEventBuffer(target);

    function receive(event: RealtimeEvent): void {
      if ((event?.store ?? store.name) !== store.name) return;
      try {
        if (event?.type === "invalidate") buffer.refetcher.soon();
        else buffer.add(parseEvent(target, event, report));
      } catch (error) {
        buffer.refetcher.soon();
        report(error);
      }
    }
    function setStatus(status: RealtimeStatus): void {
      // The first time too: the page was rendered, or its lists were read, before the connection was there.
      const endsGap = status === "open" && state.status.value !== "open";
      state.status.value = status;
      if (endsGap) buffer.refetcher.now();
    }
    current = { buffer, leave: listen(scope, state.source, { receive, setStatus, report }) };
  }

  /** A connection has the credentials that it began with, so a sign-in or a sign-out needs a new one. */
  function followUser(): void {
    if (user !== readUser() && !wasReset) connect();
  }

  function start(): void {
    // `invalidateStores` tells every action, so one of them is enough to hear of it.
    Object.values(store.actions)[0]?.onInvalidate.add(() => {
      if (invalidations !== scope.invalidations) connect();
    });
    store.harlem.track(() => watch(isEnabled, connect, { flush: "sync" }));
    store.harlem.track(() => watch(readUser, followUser));
    if (!wasReset) connect();
  }

  observeCommits(scope, {
    before(write, source) {
      if (source !== "reset" || write.cell !== cell) return;
      wasReset = true;
      disconnect();
    },
    after(commits) {
      for (const commit of commits) {
        if (commit.store !== store || !commit.order) continue;
        if (wasReset) connect();
        else if (commit.cell === cell && !commit.order.read) current?.buffer.settleWith(commit);
      }
    },
  });
  onScopeDispose(disconnect);
  store.onReady.push(() =>
    scope.afterHydration(() => {
      if (scope.stores.get(store.name) === store) start();
    }),
  );
}

/**
 * Keeps a resource's rows, or a plain store's list, up to date with the events of a source. A server never connects.
 * @example createResource({ name: "tickets", url, shape, extensions: [realtime(fromEventStream("/tickets/events"))] });
 */
export function realtime(source: RealtimeSource, options: RealtimeOptions = {}): StoreExtension {
  if (EXPLAINS && typeof source !== "function") {
    throw new TypeError(
      at("realtime", "this is no source.", "Pass fromEventStream(url), fromWebSocket(url) or a function."),
    );
  }
  return (harlem): { realtime: RealtimeState } => {
    const target = findTarget(instanceBehind(harlem), options.model ?? "rows");
    const state: RealtimeState = { source, status: shallowRef("closed"), error: shallowRef() };
    if (!SERVER) follow(target, state, options);
    return { realtime: state };
  };
}

/**
 * The status of a store's connection. It is `"closed"` on the server, and until the page is hydrated.
 * @example const status = useRealtimeStatus(tickets);
 */
export function useRealtimeStatus(store: AnyStore): Readonly<Ref<RealtimeStatus>> {
  const { name, extensions } = instanceOf(store);
  if (EXPLAINS && !extensions.realtime) {
    throw new Error(at(name, "this store has no connection.", "Add extensions: [realtime(source)] to it."));
  }
  return (extensions.realtime as RealtimeState).status;
}
