import type { NuxtApp } from "#app";
import type { Run } from "../action/context";
import type { Change } from "../model/change";

/** What one page load did while its page was prerendered. */
export interface PrerenderedLoad {
  commits: [store: string, model: string, change: Change][];
  result?: unknown;
}

/** Its key in `payload.data`, the only part of a payload that Nuxt loads on client navigation. */
export function payloadKey(nuxtApp: NuxtApp, { action, key }: Run): string {
  // Nuxt keeps the last payload when the next page has none, and a live page must not get what the build saw.
  const { path } = (nuxtApp.$router as { currentRoute: { value: { path: string } } }).currentRoute.value;
  return `shapestore:${path.replace(/\/$/, "")}:${action.store.name}:${key}`;
}
