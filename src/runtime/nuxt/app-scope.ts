import type { NuxtApp } from "#app";
import type { Finish, Run } from "../action/context";
import type { Scope } from "../scope/scope";

interface ScopeParts extends Pick<Scope, "app" | "pending" | "hydrating" | "isStarting" | "afterHydration"> {
  intercept?(run: Run): Promise<Finish> | undefined;
}

/** What the plugins keep on the Nuxt app. */
export type ScopedApp = NuxtApp & {
  _shapestore?: Scope;
  /** In a browser: what the plugins give the scope, once there is one. */
  _shapestoreParts?: ScopeParts;
};

export function scopeOf(nuxtApp: unknown): Scope | undefined {
  return (nuxtApp as ScopedApp | null | undefined)?._shapestore;
}
