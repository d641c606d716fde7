import { type Cell, confirmedValue } from "../../model/cell";
import { applyChange, type Change } from "../../model/change";
import type { Commit } from "../../model/commit";
import { repeated } from "../../model/ordering";

/** The changes that led to a value, last first. */
interface Trail {
  change: Change;
  earlier?: Trail;
}

/** One model's changes that the storage does not hold yet. They are made again on top of whatever it turns out to hold. */
interface Unsaved {
  /** False when the storage has missed nothing. */
  readonly any: boolean;
  record(commit: Commit): void;
  replayOn(stored: unknown): unknown;
  /** Call it when something else has replaced the value, so that no earlier one stands for the changes before it. */
  forgetValues(): void;
  /** Marks the changes so far as being written, and returns how many there are. Later ones outlast `saved`. */
  seal(): number;
  saved(): void;
  /** Replaces the sealed changes with their result. */
  collapse(): void;
}

export function createUnsaved(cell: Cell): Unsaved {
  let sealed: Change[] = [];
  let trail: Trail | undefined;
  // Undo and snapshots put back a whole earlier value. Replayed as that, it would wipe what was stored, so they go
  // back to that value's trail instead.
  let trails = new WeakMap<object, Trail | undefined>();

  function mark(value: unknown): void {
    if (value) trails.set(value, trail);
  }

  function all(): Change[] {
    const recent: Change[] = [];
    for (let link = trail; link; link = link.earlier) recent.push(link.change);
    return [...sealed, ...recent.reverse()];
  }
  function seal(): number {
    sealed = all();
    trail = undefined;
    trails = new WeakMap();
    return sealed.length;
  }

  return {
    get any() {
      return !!trail || sealed.length > 0;
    },
    record({ change, before, after }) {
      mark(before);
      const value = change.value as object;
      trail = change.mode === "set" && trails.has(value) ? trails.get(value) : { change, earlier: trail };
      mark(after);
    },
    replayOn: (stored) => all().reduce((value, change) => applyChange(cell, value, repeated(change)), stored),
    forgetValues() {
      trails = new WeakMap();
    },
    seal,
    saved() {
      sealed = [];
    },
    collapse() {
      const count = seal();
      if (count) sealed = [{ mode: "set", value: confirmedValue(cell) }];
    },
  };
}
