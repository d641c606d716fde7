import { type ShallowRef, shallowRef } from "vue";
import type { ActionState, Finish, RefetchCause, Run } from "../action/context";
import type { Call } from "../action/options";
import type { RequestOrder } from "../model/ordering";
import type { PendingWrite } from "../optimistic/pending-write";
import type { Scope } from "../scope/scope";
import { emptyHead, type Entry, type Head } from "./entry";
import type { Records } from "./records";
import type { OfflineOptions, QueuedWrite } from "./types";

/** A write in its store, while it is on screen. */
export interface Shown {
  run: Run;
  pending: PendingWrite;
  /** Set while some tab is sending it. */
  request?: { order: RequestOrder; close(): void };
}

/** An entry, and what this tab alone knows of it. */
export interface Item {
  entry: Entry;
  /** Absent before it is stored, and once another tab has removed it. */
  slot?: number;
  /** The entry as `useOfflineQueue` lists it. Absent while it is hidden. */
  write?: QueuedWrite;
  shown?: Shown;
  /** Resolves when it has left the queue. */
  ended: Promise<unknown>;
  end(): void;
  /** In the tab that made it: its call, what that resolves to, and how to tell it of a refusal. */
  call?: Call;
  finish?: Finish;
  onFailed?(): void;
  /** Its call was cancelled, so it is off the screen until it is discarded, or kept for a user who has signed out. */
  cancelled?: boolean;
  /** It has stopped, and the storage was too full to say so. Any other tab would still send it. */
  isStopUnsaved?: boolean;
  /** Its reply is in the store. */
  isCommitted?: boolean;
  /** Cancels this tab's request for it. */
  controller?: AbortController;
}

/** The queue as one scope sees it. */
export interface Queue {
  scope: Scope;
  options: OfflineOptions;
  /** By id, in the order of their slots. */
  items: Map<string, Item>;
  head: Head;
  /** The ids that its writes add, as text. */
  creating: Set<string>;
  /** Triggered when `items` has changed. */
  changed: ShallowRef<unknown>;
  relisting?: ReturnType<typeof setTimeout>;
  online: ShallowRef<boolean>;

  /** Who is signed in here, and how often that has changed. */
  user?: string;
  userChanges: number;
  /** Set by `resetAllStores`, until the next sign-in, write or flush. */
  hidden?: boolean;

  records?: Records;
  channel?: BroadcastChannel;
  /** The last of this tab's changes to the storage. It never rejects. */
  editing?: Promise<unknown>;
  /** The same for its new writes, which take their slots in the order of their calls. */
  storing?: Promise<unknown>;

  draining?: Promise<void>;
  /** There is a reason for another pass. */
  again?: boolean;
  /** There is one to skip the queue's own wait after a failure, and one to skip a `Retry-After` too. */
  forced?: boolean;
  flushed?: boolean;
  timer?: ReturnType<typeof setTimeout>;
  /** The writes whose reads are to run again once the queue rests, and why. */
  answered: Map<ActionState, RefetchCause | undefined>;

  /** Hears that a write has left without a word from the tab that removed it. */
  onRetired?(): void;
  /** A store or `useOfflineQueue` has given the options. */
  configured?: boolean;
  started?: boolean;
  disposed?: boolean;
}

/** Each hangs on its scope, and is freed with it. A scope has one from its first use of `offline`. */
export const queues = /* @__PURE__ */ new WeakMap<Scope, Queue>();

export function createQueue(scope: Scope): Queue {
  return {
    scope,
    options: {},
    items: new Map(),
    head: emptyHead(),
    creating: new Set(),
    changed: shallowRef(),
    online: shallowRef(true),
    userChanges: 0,
    answered: new Map(),
  };
}

export function addItem({ items }: Queue, entry: Entry): Item {
  const item = { entry } as Item;
  item.ended = new Promise<void>((resolve) => {
    item.end = resolve;
  });
  items.set(entry.id, item);
  return item;
}

/** Without a cause, this tab has not seen what became of a write, so any row may be outdated. */
export function noteAnswered({ answered }: Queue, action: ActionState, cause?: "write"): void {
  if (!cause || !answered.has(action)) answered.set(action, cause);
}

export function storedItems({ items }: Queue): Item[] {
  return [...items.values()].filter(({ slot }) => slot !== undefined);
}

/** The current user's writes. It is reactive. */
export function listWrites({ items, changed }: Queue): QueuedWrite[] {
  void changed.value;
  const writes: QueuedWrite[] = [];
  for (const { write, slot } of items.values()) {
    if (write && slot !== undefined) writes.push(write);
  }
  return writes;
}

export function isOwn({ user, hidden }: Queue, entry: Entry): boolean {
  return !hidden && entry.user === user;
}

/** The action that made a write, if this page has built its resource. */
export function actionOf({ scope }: Queue, entry: Entry): ActionState | undefined {
  const action = scope.stores.get(entry.store)?.actions[entry.action];
  return action?.definition.plugin && action;
}

export function whereOf({ store, action }: Entry): string {
  return `${store}.${action}`;
}

/** The writes that every resource has. */
export const ROW_WRITES = ["create", "update", "replace", "delete"];
