import type { Run } from "../action/context";
import type { Change } from "../model/change";

/** What one page load did while its page was prerendered. */
export interface PrerenderedLoad {
  commits: [store: string, model: string, change: Change][];
  result?: unknown;
}

/** Its key in `payload.data`, the only part of a payload that Nuxt loads on client navigation. */
export function payloadKey({ action, key }: Run): string {
  return `shapestore:${action.store.name}:${key}`;
}
