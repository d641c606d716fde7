import { at } from "../diagnostics/errors";
import { show } from "../model/cell";
import { applyNotes, type Commit, publish } from "../model/commit";
import { currentScope } from "../scope/current";

function refuseAsync(): never {
  throw new TypeError(at("transaction", "its function is async. Await first, then write in a synchronous function."));
}

/**
 * The commits that `fn` makes, over any stores, apply together, or not at all when it throws. Inside, models and views
 * show each write; subscribers, history and storage hear of them at the end.
 * @example transaction(() => { cart.model.lines.add(line); stock.model.list.patch({ id, left }); });
 */
export function transaction<Result>(
  fn: () => Result extends PromiseLike<unknown> ? "a transaction must be synchronous" : Result,
): Result;
export function transaction(fn: () => unknown): unknown {
  // Before it runs, since nothing could take back what it writes after an `await`.
  if (Object.prototype.toString.call(fn) === "[object AsyncFunction]") refuseAsync();
  const scope = currentScope("transaction");
  const outer = scope.stage;
  const staged: Commit[] = [];
  const undos: (() => void)[] = [];
  const unwind = (): void => {
    scope.stage = outer;
    for (const undo of undos.reverse()) undo();
    for (const { cell, before, changes } of [...staged].reverse()) show(cell, before, changes);
  };
  scope.stage = (commits) => {
    staged.push(...commits);
    for (const commit of commits) {
      undos.push(...applyNotes(commit));
      show(commit.cell, commit.after, commit.changes);
    }
  };

  let result: unknown;
  try {
    result = scope.run(fn);
    if (result instanceof Promise) refuseAsync();
  } catch (error) {
    unwind();
    for (const commit of staged) {
      for (const observer of scope.observers) observer.failed?.([commit], commit.source, error);
    }
    throw error;
  }
  // Taken back and made again, this time for all to see.
  unwind();
  if (outer) outer(staged);
  else publish(scope, staged);
  return result;
}
