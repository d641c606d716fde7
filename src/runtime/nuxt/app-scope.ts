import type { NuxtApp } from "#app";
import type { Scope } from "../scope/scope";

/** What the plugins keep on the Nuxt app. */
export type ScopedApp = NuxtApp & { _shapestore?: Scope };

export function scopeOf(nuxtApp: unknown): Scope | undefined {
  return (nuxtApp as ScopedApp | null | undefined)?._shapestore;
}
