import { effectScope, onScopeDispose, ReactiveEffect, shallowRef, triggerRef } from "vue";
import type { Fields } from "../data/fields";
import { type Cell, shownValue, type WorkingCopy } from "../model/cell";
import type { Identifier } from "../model/identifier";
import { hasRepeatedIds } from "../model/row-index";
import type { Scope } from "../scope/scope";
import { differenceOf } from "./difference";
import { applyDifference, type Criteria, type Selection, selectRows } from "./selection";
import { patcherFor } from "./working-copy";

/** Each step leaves an effect behind. After this many, and one more for each row, all rows are selected anew. */
const MIN_STEPS = 1000;

/** What the selected rows were last taken from. */
interface Source extends WorkingCopy {
  /** How many of the patches in `replaced` they know of. */
  known: number;
}

function readSource(cell: Cell): Source {
  // Subscribes to the model without reading it, which would end its working copy.
  void (cell.key in cell.state);
  const { rows, replaced } = cell.workingCopy ?? { rows: shownValue(cell) as Fields[], replaced: [] };
  return { rows, replaced, known: replaced.length };
}

/** Brings the selected rows from one source to the next, by the changed rows alone. False where it cannot. */
function follow(selected: Selection, from: Source, { rows }: Source, criteria: Criteria, field?: Identifier): boolean {
  if (!field || hasRepeatedIds(from.rows, field) || hasRepeatedIds(rows, field)) return false;
  const patches = from.replaced.slice(from.known);
  const patched = {
    removed: patches.map(([, row]) => row),
    added: [...new Set(patches.map(([at]) => from.rows[at]!))],
  };
  applyDifference(selected, patched, criteria, from.rows, field);

  if (rows === from.rows) return true;
  const difference = differenceOf(from.rows, rows);
  if (difference) applyDifference(selected, difference, criteria, rows, field);
  return !!difference;
}

/**
 * Returns the function that reads a model's selected rows, in a computed. They change in place.
 *
 * A computed forgets the refs that its last run did not read, and a step calls `where` and `sort` for few rows. So
 * each step runs in an effect of its own, which lasts until all rows are selected anew.
 */
export function useLiveSelection(scope: Scope, cell: Cell, criteria: Criteria): () => Selection {
  const refChanged = shallowRef();
  const notified = new Set<ReactiveEffect>();
  let steps = effectScope(true);
  let stepsLeft = 0;
  let source: Source | undefined;
  let selected: Selection = [];
  // A server renders once, and must leave no effect on a ref that outlives the request.
  let isLive = !scope.onNuxtServer;

  function runStep<Result>(step: () => Result): Result {
    const effect = steps.run(() => new ReactiveEffect(() => scope.run(step)))!;
    effect.scheduler = () => {
      notified.add(effect);
      triggerRef(refChanged);
    };
    stepsLeft--;
    return effect.run();
  }

  if (cell.kind === "list") cell.patcherFor = patcherFor;
  onScopeDispose(() => {
    isLive = false;
    steps.stop();
    triggerRef(refChanged);
  }, true);

  return () => {
    void refChanged.value;
    cell.rules?.onRead?.();
    const next = readSource(cell);
    if (!isLive) return scope.run(() => selectRows(next.rows, criteria));

    const last = [...notified].some((effect) => effect.dirty) ? undefined : source;
    notified.clear();
    // Should `where` or `sort` throw, the next read starts over.
    source = undefined;
    const hasFollowed = last && stepsLeft > 0 && runStep(() => follow(selected, last, next, criteria, cell.identifier));
    if (!hasFollowed) {
      steps.stop();
      steps = effectScope(true);
      stepsLeft = MIN_STEPS + next.rows.length;
      selected = runStep(() => selectRows(next.rows, criteria));
    }
    source = next;
    return selected;
  };
}
