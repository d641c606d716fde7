import type { RowAddress } from "../model/changed-rows";
import type { OptimisticScope } from "./context";
import { rowsOfLayer } from "./layer-index";
import type { Layer } from "./layers";
import { hasTemporaryId } from "./temporary-ids";

// A list or an event may bring a new row before the reply to its create does. That is the create's echo. Only the
// reply can tell it from another user's row, so unknown rows wait for the reply, or the row would show twice.

/** How long an unknown row waits at most. */
export const HOLD_BACK_MS = 10_000;

/** True for a pending create whose row the server will know under another id. */
export function isCreate(scope: OptimisticScope, layer: Layer): boolean {
  return layer.change.mode === "add" && !!rowsOfLayer(layer)?.some(({ id }) => hasTemporaryId(scope, id));
}

/** True when a create could have made a row in this place. A parent that is not known may be any. */
export function mayEchoIn(create: Layer, { group, parent }: Pick<RowAddress, "group"> & { parent?: string }): boolean {
  const isOfOtherParent = create.parent !== undefined && parent !== undefined && create.parent !== parent;
  return create.change.key === group && !isOfOtherParent;
}
