import { computed, type ComputedRef, shallowRef, triggerRef } from "vue";
import type { Fields } from "../data/fields";
import { at } from "../diagnostics/errors";
import { commit, settingAll } from "../model/commit";
import type { AnyStore, StoreExtension } from "../store/definition";
import { instanceOf } from "../store/store";
import { instanceBehind, onCommits } from "./instance";

export interface StoreHistory {
  undo(this: void): void;
  redo(this: void): void;
  canUndo: ComputedRef<boolean>;
  canRedo: ComputedRef<boolean>;
  /** Forgets all steps, and keeps the state. */
  clear(this: void): void;
}

export interface HistoryOptions {
  /** How many steps are kept. Default: 50. */
  limit?: number;
  /** The models whose changes are steps. Default: all. */
  models?: readonly string[];
}

/** The models that one commit, reply or transaction changed. Old and new values share their untouched rows. */
interface Step {
  before: Fields;
  after: Fields;
}

/**
 * Gives a store undo and redo. They change the store alone, and send nothing.
 * @example createStore({ name: "cart", model, extensions: [history({ limit: 20 })] });
 */
export function history({ limit = 50, models }: HistoryOptions = {}): StoreExtension {
  return (harlem): { history: StoreHistory } => {
    const store = instanceBehind(harlem);
    const done: Step[] = [];
    const undone: Step[] = [];
    const version = shallowRef();

    function clear(): void {
      done.length = undone.length = 0;
      triggerRef(version);
    }
    function move(from: Step[], to: Step[], side: keyof Step): void {
      const step = from.pop();
      if (!step) return;
      to.push(step);
      commit(store.scope, settingAll(store, step[side]), "history");
      triggerRef(version);
    }

    onCommits(store, (commits) => {
      let step: Step = { before: {}, after: {} };
      for (const {
        cell: { key },
        source,
        before,
        after,
      } of commits) {
        const changed = before !== after && (!models || models.includes(key));
        // Older steps know nothing of what was restored, and would wipe it.
        if (source === "reset" || (source === "restore" && changed)) {
          clear();
          step = { before: {}, after: {} };
        } else if (changed && (source === "direct" || source === "reply")) {
          if (!(key in step.before)) step.before[key] = before;
          step.after[key] = after;
        }
      }
      // What setup code writes again during hydration is part of hydration.
      if (!Object.keys(step.after).length || store.scope.hydrating()) return;
      if (done.push(step) > limit) done.shift();
      undone.length = 0;
      triggerRef(version);
    });

    // The server's steps are not sent along, so it must render the buttons as the browser will find them.
    const has = (steps: Step[]): ComputedRef<boolean> =>
      computed(() => (version.value, steps.length > 0 && !store.scope.onNuxtServer));
    return {
      history: {
        undo: () => move(done, undone, "before"),
        redo: () => move(undone, done, "after"),
        canUndo: has(done),
        canRedo: has(undone),
        clear,
      },
    };
  };
}

/**
 * Undo and redo of a store that has the `history()` extension.
 * @example const { undo, canUndo } = useStoreHistory(cartStore);
 */
export function useStoreHistory(store: AnyStore): StoreHistory {
  const { name, extensions } = instanceOf(store);
  if (!extensions.history) throw new Error(at(name, "this store keeps no history. Add extensions: [history()] to it."));
  return extensions.history as StoreHistory;
}
