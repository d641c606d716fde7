import type { ChangedRows, RowAddress } from "../../../model/changed-rows";

/** The rows that have changed lately, for readers that catch up when they are next read. */
export interface DirtyRows {
  /** Grows with each change. */
  readonly position: number;
  record(changed: ChangedRows): void;
  /** Nothing when the changes since then are too many, or not known by row. */
  since(position: number): ChangedRows;
}

/** A reader pays a copy of its list for each row, so beyond this it is cheaper to start over. */
const LENGTH = 1000;

export function createDirtyRows(): DirtyRows {
  let recent: RowAddress[] = [];
  let position = 0;
  return {
    get position() {
      return position;
    },
    record(changed) {
      position += changed?.length ?? 1;
      if (changed && changed.length <= LENGTH) recent.push(...changed);
      else recent = [];
      // Only now and then, so that a write costs no copy.
      if (recent.length > 2 * LENGTH) recent = recent.slice(-LENGTH);
    },
    since(earlier) {
      const count = position - earlier;
      return count <= Math.min(recent.length, LENGTH) ? recent.slice(recent.length - count) : undefined;
    },
  };
}
