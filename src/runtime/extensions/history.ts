import { computed, type ComputedRef, shallowRef, triggerRef } from "vue";
import { type Fields, own } from "../data/fields";
import { equal } from "../data/immutable";
import { at } from "../diagnostics/errors";
import type { Change } from "../model/change";
import { commit, observeCommits, settingAll } from "../model/commit";
import { type AnyStore, instanceOf } from "../scope/instance";
import { instanceBehind } from "../store/build";
import type { StoreExtension } from "../store/definition";
import { cellsNamed, onCommits } from "./instance";

export interface StoreHistory {
  /** Takes the last step back. It sends nothing. */
  undo(this: void): void;
  /** Makes an undone step again. */
  redo(this: void): void;
  /** Whether there is a step to undo. */
  canUndo: ComputedRef<boolean>;
  /** Whether there is a step to redo. */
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
    const cells = cellsNamed(store, `${store.name}.history`, models);
    const steps: Step[] = [];
    /** How many of the steps are done. The rest were undone. */
    let position = 0;
    /** Triggered when the steps or the position change, neither of which is reactive. */
    const version = shallowRef();
    /** How far an undo or redo has moved, by its first change, in case its transaction fails. */
    const moves = new WeakMap<Change, number>();

    function moveTo(next: number): void {
      position = Math.max(0, Math.min(next, steps.length));
      triggerRef(version);
    }
    function clear(): void {
      steps.length = 0;
      moveTo(0);
    }
    function move(by: -1 | 1): void {
      const values = by < 0 ? steps[position - 1]?.before : steps[position]?.after;
      if (!values) return;
      const writes = settingAll(store, values);
      moves.set(writes[0]!.change, by);
      moveTo(position + by);
      commit(store.scope, writes, "history");
    }

    observeCommits(store.scope, {
      failed(writes) {
        for (const { change } of writes) if (moves.has(change)) moveTo(position - moves.get(change)!);
      },
    });
    onCommits(store, (commits) => {
      let step: Step = { before: {}, after: {} };
      for (const { cell, source, before, after } of commits) {
        const { key } = cell;
        const changed = before !== after && own(cells, key);
        // Older steps know nothing of what was restored, and would wipe it.
        if (source === "reset" || (source === "restore" && changed)) {
          clear();
          step = { before: {}, after: {} };
        } else if (changed && (source === "direct" || source === "reply")) {
          if (!(key in step.before)) step.before[key] = before;
          step.after[key] = after;
        }
      }
      // A transaction may end where it began. What setup code writes again during hydration is part of hydration.
      if (equal(step.before, step.after) || store.scope.hydrating()) return;
      steps.length = position;
      steps.push(step);
      if (steps.length > limit) steps.shift();
      moveTo(steps.length);
    });

    // The server's steps are not sent along, so it must render the buttons as the browser will find them.
    const can = (test: () => boolean): ComputedRef<boolean> =>
      computed(() => {
        void version.value;
        return test() && !store.scope.onNuxtServer;
      });
    return {
      history: {
        undo: () => move(-1),
        redo: () => move(1),
        canUndo: can(() => position > 0),
        canRedo: can(() => position < steps.length),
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
