import { computed, type ComputedRef, shallowRef } from "vue";
import type { Fields } from "../data/fields";
import type { ActionApiMethod } from "../http/message";
import type { ActionState, ActionStore, Definition, Status, Subscriber } from "./context";
import type { Call } from "./options";
import { resolveOption } from "./request";
import { clearError, createStatus, unsubscribe } from "./subscriber";

/** `api(…)` has its method among its options, where it may be a ref or a function of this scope's views. */
function withCurrentMethod(store: ActionStore, definition: Definition): Definition {
  if (definition.method || definition.type !== "api") return definition;
  return {
    ...definition,
    get method() {
      return resolveOption<ActionApiMethod>(store, (definition.options as Fields).method) ?? "GET";
    },
  };
}

export function createActionState(store: ActionStore, key: string, definition: Definition): ActionState {
  return {
    ...createStatus(),
    store,
    key,
    definition: withCurrentMethod(store, definition),
    where: `${store.name}.${key}`,
    subscribers: new Set(),
    overlaps: new Map(),
    activity: shallowRef(),
    onInvalidate: new Set(),
  };
}

type Match = (call: Call) => boolean;

export interface Controls extends Status {
  loading: ComputedRef<boolean>;
  reset(): void;
  abort(): void;
  invalidate(): void;
  isRunning(match?: Match): boolean;
  whenIdle(match?: Match): Promise<void>;
}

/** What users see of an action: of all its calls, or of those made with an `isolated` status. */
export function createControls(action: ActionState, isolated?: Status): Controls {
  const { status, error } = isolated ?? action;
  const running = (match?: Match): Subscriber[] =>
    [...action.subscribers].filter(({ owner, call }) => (!isolated || owner === isolated) && (!match || match(call)));
  return {
    status,
    error,
    loading: computed(() => status.value === "pending"),
    reset() {
      clearError(action, { status, error });
      if (!action.overlaps.has(status)) status.value = "idle";
    },
    abort: () => running().forEach((subscriber) => unsubscribe(subscriber)),
    invalidate: () => action.store.replies.invalidate(action),
    isRunning(match) {
      void action.activity.value;
      return running(match).length > 0;
    },
    async whenIdle(match) {
      while (running(match).length) await Promise.allSettled(running(match).map(({ promise }) => promise));
    },
  };
}
