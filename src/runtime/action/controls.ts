import { computed, type ComputedRef, shallowRef } from "vue";
import { invalidate } from "./cache";
import type { ActionHost, ActionState, Definition, Status, Ticket } from "./context";
import type { Call } from "./options";
import { cancelTicket, clearError, createStatus, sharingStatus } from "./ticket";

export function createActionState(store: ActionHost, key: string, definition: Definition): ActionState {
  return {
    ...createStatus(),
    store,
    key,
    definition,
    where: `${store.name}.${key}`,
    tickets: new Set(),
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
  const running = (match?: Match): Ticket[] =>
    [...action.tickets].filter((ticket) => (!isolated || ticket.owner === isolated) && (!match || match(ticket.call)));
  return {
    status,
    error,
    loading: computed(() => status.value === "pending"),
    reset() {
      clearError(action, { status, error });
      if (!sharingStatus(action, { status, error }).length) status.value = "idle";
    },
    abort: () => running().forEach((ticket) => cancelTicket(ticket)),
    invalidate: () => invalidate(action),
    isRunning: (match) => (action.activity.value, running(match).length > 0),
    async whenIdle(match) {
      for (let tickets; (tickets = running(match)).length;) {
        await Promise.allSettled(tickets.map(({ promise }) => promise));
      }
    },
  };
}
