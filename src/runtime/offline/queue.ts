import { onScopeDispose, watch } from "vue";
import { defined } from "../data/fields";
import { DEV, SERVER } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { log } from "../diagnostics/log";
import { observeCommits } from "../model/commit";
import type { Scope } from "../scope/scope";
import { sessionOf } from "../session/current";
import { NAME } from "./records";
import { hide, presentAll, render } from "./screen";
import { drain } from "./sender";
import { createQueue, type Queue, queues } from "./state";
import { edit, hear, type Message } from "./stored";
import type { OfflineOptions } from "./types";
import { checkUser, isOnline, isSessionReady, readUser } from "./user";

/** The options of the last `offline()`, for a page that has built no store with it. They hold nobody's data. */
export const definedLast: { options?: OfflineOptions } = {};

/** A server has no storage that belongs to one visitor, so its writes go out as any others do. */
export function hasQueue({ scope, options }: Queue): boolean {
  return !scope.onNuxtServer && (!SERVER || typeof (options.storage ?? "") !== "string");
}

function followBrowser(queue: Queue): void {
  function onNetwork(): void {
    queue.online.value = isOnline();
    void drain(queue, true);
  }
  const channel = new BroadcastChannel(NAME);
  channel.onmessage = ({ data }: MessageEvent<Message>) => {
    hear(queue, data);
    // This tab takes over if the one that is sending closes.
    void drain(queue);
  };
  queue.channel = channel;
  queue.online.value = isOnline();
  onScopeDispose(() => channel.close());
  for (const event of ["online", "offline", "pageshow"]) {
    const target = window;
    target.addEventListener(event, onNetwork);
    onScopeDispose(() => target.removeEventListener(event, onNetwork));
  }
}

function followUser(queue: Queue): void {
  const { scope } = queue;
  function onChange(): void {
    checkUser(queue);
    void drain(queue, true);
  }
  scope.effects.run(() => watch([() => readUser(queue), () => isSessionReady(queue)], onChange, { flush: "sync" }));
}

/** The session resets the stores after its user has changed, and that must not hide the new user's writes. */
function followSession(queue: Queue): void {
  function onSwitch(): void {
    resume(queue);
    void drain(queue, true);
  }
  watch(() => sessionOf(queue.scope).value?.changes, onSwitch, { flush: "sync" });
}

function followStores(queue: Queue): void {
  observeCommits(queue.scope, {
    onResetAll() {
      queue.hidden = true;
      queue.userChanges++;
      queue.answered.clear();
      presentAll(queue);
    },
    // A read shows whether an unsure write has arrived, and its row must not be there twice.
    after([first]) {
      if (!first?.order?.read) return;
      for (const item of queue.items.values()) {
        if (item.entry.status !== "unsure" || item.shown?.run.action.store !== first.store) continue;
        hide(item);
        render(queue);
      }
    },
  });
}

/** Opens the storage, shows what it holds, and begins to send. */
function start(queue: Queue): void {
  if (queue.started || queue.disposed) return;
  queue.started = true;
  if (!queue.configured) queue.options = definedLast.options ?? {};
  if (!hasQueue(queue)) return;
  queue.onRetired = () => void drain(queue);
  queue.scope.effects.run(() => {
    if (!SERVER) followBrowser(queue);
    followUser(queue);
    followSession(queue);
    followStores(queue);
  });
  checkUser(queue);
  // Before the sender's turn, for which another tab may keep this one waiting.
  edit(queue).catch(() => {});
  void drain(queue, true);
}

/** Starts the queue for what the visitor does now, which also ends the hiding after `resetAllStores`. */
export function resume(queue: Queue): void {
  start(queue);
  if (hasQueue(queue)) checkUser(queue);
  if (!queue.hidden) return;
  queue.hidden = false;
  presentAll(queue);
}

function stop(queue: Queue): void {
  queue.disposed = true;
  clearTimeout(queue.timer);
  void queue.editing?.then(() => queue.records?.close?.());
  for (const item of queue.items.values()) {
    item.controller?.abort();
    hide(item);
  }
}

function warnOfOtherStorage({ scope, options }: Queue, { storage }: OfflineOptions): void {
  const areFunctions = typeof storage === "function" && typeof options.storage === "function";
  if (storage === options.storage || areFunctions) return;
  const advice = "An app has one queue, which is in the storage that a page hears of first. Give each the same.";
  log(scope, "warn", at("offline", "two stores name different storages.", advice));
}

/** A scope's queue. It starts by itself, once the page has hydrated. */
export function queueIn(scope: Scope, options?: OfflineOptions): Queue {
  const known = queues.get(scope);
  const queue = known ?? createQueue(scope);
  if (options) {
    if (DEV && queue.configured) warnOfOtherStorage(queue, options);
    const lackedUser = !queue.options.user;
    queue.configured = true;
    queue.options = { ...options, ...defined(queue.options) };
    if (queue.started && lackedUser && options.user && hasQueue(queue)) followUser(queue);
  }
  if (known) return queue;
  queues.set(scope, queue);
  scope.effects.run(() => onScopeDispose(() => stop(queue)));
  // After the stores that the page builds in this tick have given their options.
  void Promise.resolve().then(() => scope.afterHydration(() => start(queue)));
  return queue;
}
