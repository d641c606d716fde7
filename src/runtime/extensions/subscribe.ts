import { EVENTS } from "@harlem/core";
import { onScopeDispose } from "vue";
import type { Call } from "../action/options";
import { observe } from "../diagnostics/log";
import type { CommitSource } from "../model/cell";
import type { CommitObserver, Write } from "../model/commit";
import type { ModelManyMode } from "../model/definition";
import { type AnyStore, instanceOf } from "../scope/instance";

export interface CommitEvent<Model = string> {
  type: "commit";
  store: string;
  /** The model. */
  name: Model;
  mode: ModelManyMode;
  /** What was written: the rows of an ADD, the fields of a PATCH. */
  value: unknown;
  /** The key of a record model that it was made to. */
  key?: string;
  source: CommitSource;
  error?: Error;
}

export interface ActionEvent<Name = string> {
  type: "action";
  store: string;
  /** The action. */
  name: Name;
  call: Call;
  result?: unknown;
  /** A cancelled call ends with an `AbortError`. */
  error?: Error;
}

export type StoreEvent<Of extends AnyStore = AnyStore> =
  CommitEvent<keyof Of["~types"]["model"]> | ActionEvent<keyof Of["~types"]["action"]>;

type Phase = "before" | "after" | "success" | "error";

// What listeners are being told of. Set only while synchronous code runs, so no other request can see it.
let telling: unknown;

/**
 * Observes a store's commits and actions: `before`, then `success` or `error`, then `after`. It ends with the
 * component that made it, or when the returned function is called. With `once`, each listener is called once.
 * @example const stop = subscribeStore(bookStore, { error: (event) => report(event.name, event.error) });
 */
export function subscribeStore<Of extends AnyStore>(
  store: Of,
  listeners: { [Name in Phase]?: (event: StoreEvent<Of>) => unknown },
  { once }: { once?: boolean } = {},
): () => void {
  const { scope, name, harlem } = instanceOf(store);
  const waiting = new Map(Object.entries(listeners).filter(([, listener]) => listener));
  // A listener that subscribes again would otherwise hear of the same thing without end.
  const madeDuring = telling;

  function tell(subject: unknown, emitAll: () => void): void {
    if (subject === madeDuring) return;
    const outer = telling;
    telling = subject;
    try {
      emitAll();
    } finally {
      telling = outer;
    }
  }
  function emit(phase: Phase, event: StoreEvent): void {
    const listener = waiting.get(phase);
    if (!listener) return;
    if (once) waiting.delete(phase);
    if (!waiting.size) stop();
    observe(scope, name, () => scope.run(() => listener(event)));
  }
  function emitCommit(
    { store: target, cell, change: { mode, value, key } }: Write,
    source: CommitSource,
    phases: Phase[],
    error?: Error,
  ): void {
    // By name, so that it goes on after a hot reload has replaced the store.
    if (target.name === name) {
      for (const phase of phases) {
        emit(phase, { type: "commit", store: name, name: cell.key, mode, value, key, source, error });
      }
    }
  }

  const observer: CommitObserver = {
    before: (write, source) => tell(write, () => emitCommit(write, source, ["before"])),
    after: (commits) =>
      tell(commits, () => commits.forEach((commit) => emitCommit(commit, commit.source, ["success", "after"]))),
    failed: (writes, source, error) =>
      tell(writes, () => writes.forEach((write) => emitCommit(write, source, ["error", "after"], error as Error))),
  };
  scope.observers.add(observer);
  const subscriptions = (["before", "after", "success", "error"] as const).map((phase) =>
    harlem.on(EVENTS.action[phase], (event) => {
      const { name: action, payload, result, error } = event!.data as Omit<ActionEvent, "call"> & { payload: Call };
      tell(event, () => emit(phase, { type: "action", store: name, name: action, call: payload, result, error }));
    }),
  );

  function stop(): void {
    scope.observers.delete(observer);
    for (const subscription of subscriptions) subscription.dispose();
  }
  onScopeDispose(stop, true);
  return stop;
}
