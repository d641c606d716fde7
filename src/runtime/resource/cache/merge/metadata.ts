import type { Fields } from "../../../data/fields";

/** What is known about a row beside its values. One that a list gave whole, or that was added by hand, has none. */
export interface Metadata {
  /** The fields that no reply has given in full. */
  unknown?: readonly string[];
  /** The fields that a `get` or a write gave, which lighter lists leave alone. `true` for all. */
  detail?: readonly string[] | true;
  /** It has the fields of `listShape`, and lacks some of `shape`. */
  partial?: boolean;
  /** The version that gave a field, where that is older than the row's. */
  versions?: Fields;
  /** The `get`s that have succeeded, by parent and query. */
  loadedBy?: readonly string[];
  /** The parents that no longer have it, while another does. */
  goneFrom?: readonly string[];
  /** This id is another spelling of that one, or the row had it before it was `renamed`. */
  sameAs?: unknown;
  renamed?: boolean;
}
