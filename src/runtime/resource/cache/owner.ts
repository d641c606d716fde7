import type { RowAddress } from "../../model/changed-rows";
import type { RowKey } from "./tables/models";

/**
 * Holds one piece of a resource's state in memory, and alone changes it. Every owner hears the same three calls, so
 * none is left out of a rename, an eviction or a reset.
 */
export interface Owner {
  /** A row has got another id. */
  rename(from: RowAddress, to: RowAddress): void;
  /** These rows have been evicted. */
  forget(keys: readonly RowKey[]): void;
  /** The store is being reset. Nothing of this visitor may decide what the next one sees. */
  reset(): void;
}
