import { onScopeDispose } from "vue";
import { at } from "../../diagnostics/errors";
import { log, observe } from "../../diagnostics/log";
import { observeCommits } from "../../model/commit";
import type { StorageLimit } from "../../resource/index";
import { instanceBehind } from "../../store/build";
import type { StoreExtension } from "../../store/definition";
import { cellsNamed, onCommits } from "../instance";
import { isAvailable, type StorageOption } from "./storage";
import { createSync } from "./sync";

export interface PersistOptions {
  /** The models to keep. Default: all. */
  models?: readonly string[];
  /** Web Storage, or an object with `getItem`, `setItem` and `removeItem`, which may be async. Default: `"local"`. */
  storage?: StorageOption;
  /** Raise it when a shape changes so that stored values no longer fit. Default: 1. */
  version?: number;
  /** Gets the stored models by name and the version that stored them, and returns them as this version has them. */
  migrate?(models: Record<string, unknown>, from: number): Record<string, unknown> | Promise<Record<string, unknown>>;
  /** For a resource: how many lists and rows are stored. Beyond that, the least recently used go. */
  limit?: StorageLimit;
  /** Hears of unreadable data and of a full or forbidden storage. Default: a warning in the console. */
  onError?(error: Error): unknown;
}

/**
 * Keeps a store's confirmed state in a storage, restores it after hydration, and follows other tabs.
 * @example createStore({ name: "cart", model, extensions: [persist({ models: ["lines"], version: 2, migrate })] });
 */
export function persist(options: PersistOptions = {}): StoreExtension {
  const { models, storage = "local", version = 1, migrate, limit = {}, onError } = options;
  // It is written into the stored text, where anything else would make that unreadable.
  if (!Number.isFinite(version)) {
    throw new TypeError(at("persist", `version is ${JSON.stringify(String(version))}. Give it a number, such as 2.`));
  }
  const wrong = Object.entries(limit).find(([, count]) => count !== undefined && !(count > 0));
  if (wrong) {
    throw new TypeError(
      at("persist", `limit.${wrong[0]} is ${String(wrong[1])}. Give it a number above 0, or Infinity.`),
    );
  }

  const extension: StoreExtension = (harlem) => {
    const store = instanceBehind(harlem);
    const { scope } = store;
    const where = `${store.name}.persist`;
    const cells = cellsNamed(store, where, models);
    if (scope.onNuxtServer || !isAvailable(storage)) return;

    function report(text: string, cause: unknown): void {
      const error = new Error(at(where, text), { cause });
      if (onError) observe(scope, where, () => scope.enter(() => onError(error)));
      else log(scope, "warn", error.message);
    }
    const sync = createSync(store, cells, { storage, version, migrate, limit, report });
    onCommits(store, (commits) => commits.forEach(sync.onCommit));
    observeCommits(scope, { onRealId: sync.onRealId });
    onScopeDispose(sync.stop);
    store.onReady.push(() => scope.afterHydration(sync.start));
  };
  extension.persists = true;
  return extension;
}
