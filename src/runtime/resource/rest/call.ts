import type { InternalCall } from "../../action/options";
import type { Rows } from "../../model/row-index";

/** What the composables and the plugins add to a call. */
export interface ResourceCall extends InternalCall {
  /** The position of a later page. */
  position?: unknown;
  /** It refreshes what is on screen, so it does not change which list or row is current. */
  background?: boolean;
  /** The list that a create was made in. */
  createdIn?: string;
  /** Sees a list's rows before they are committed, and may throw. */
  checkRows?(rows: Rows): void;
}
