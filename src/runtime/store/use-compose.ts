import type { ComputedRef } from "vue";
import { type AnyStore, instanceOf, memberOf } from "../scope/instance";

/**
 * A compose function, and whether it is running, for a component.
 * @example const { execute: checkout, active } = useStoreCompose(cartStore, "checkout");
 */
export function useStoreCompose<Of extends AnyStore, Key extends keyof Of["~types"]["compose"]>(
  store: Of,
  key: Key,
): { execute: Of["~types"]["compose"][Key]; active: ComputedRef<boolean> };
export function useStoreCompose(store: AnyStore, key: string): object {
  const instance = instanceOf(store);
  const execute = memberOf(instance, "compose", instance.compose, key);
  return { execute, active: execute.active };
}
