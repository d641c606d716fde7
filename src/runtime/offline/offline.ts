import { type ActionState, isReadAction } from "../action/context";
import { EXPLAINS } from "../diagnostics/environment";
import { at } from "../diagnostics/errors";
import { cacheOf } from "../resource/index";
import { instanceBehind } from "../store/build";
import type { StoreExtension } from "../store/definition";
import { enqueue } from "./enqueue";
import { definedLast, hasQueue, queueIn, resume } from "./queue";
import { presentAll } from "./screen";
import { drain } from "./sender";
import { ROW_WRITES } from "./state";
import type { OfflineOptions } from "./types";

/** Another action of the app's own says that it can do without an answer by being optimistic. */
function isQueued({ key, definition }: ActionState): boolean {
  const isWrite = definition.plugin && !isReadAction(definition);
  return !!isWrite && (ROW_WRITES.includes(key) || !!definition.options.optimistic);
}

function checkOptions({ user, idempotencyHeader = "key", keyLifetime = 1 }: OfflineOptions): void {
  if (user !== undefined && typeof user !== "function") {
    throw new TypeError(at("offline", "user is no function.", "Pass one that returns the id of who is signed in."));
  }
  if (typeof idempotencyHeader !== "string" || !/^[\w-]+$/.test(idempotencyHeader)) {
    throw new TypeError(at("offline", "idempotencyHeader is no header's name.", 'Pass one like "Idempotency-Key".'));
  }
  if (typeof keyLifetime !== "number" || !(keyLifetime > 0)) {
    throw new TypeError(at("offline", "keyLifetime is no time.", "Pass a number of milliseconds above 0."));
  }
}

/**
 * Stores a resource's writes before they are sent, shows them at once, and sends them in order when it can: from any
 * tab or page, after a reload too.
 * @example
 * createResource({ …, extensions: [offline({ user: () => session.view.id.value, idempotencyHeader: "Idempotency-Key" })] });
 */
export function offline(options: OfflineOptions = {}): StoreExtension {
  if (EXPLAINS) checkOptions(options);
  definedLast.options = options;

  return (harlem) => {
    const store = instanceBehind(harlem);
    const { scope } = store;
    // It throws for a store that is no resource.
    cacheOf(store);
    const queue = queueIn(scope, options);
    if (!hasQueue(queue)) return;

    const { intercept } = scope;
    scope.intercept = (run) => {
      if (run.action.store !== store || !isQueued(run.action)) return intercept?.(run);
      resume(queue);
      return enqueue(queue, run, options);
    };
    store.onReady.push(() => {
      if (!queue.started) return;
      scope.afterHydration(() => presentAll(queue));
      void drain(queue);
    });
  };
}
