import { computed, shallowRef } from "vue";
import type { StoreInstance } from "../scope/instance";
import type { Scope } from "../scope/scope";

/** Binds a compose function to its scope. It is `active` until every call, sync or async, has ended. */
export function bindCompose(scope: Scope, fn: (...args: unknown[]) => unknown): StoreInstance["compose"][string] {
  let calls = 0;
  const active = shallowRef(false);
  function count(step: number): void {
    calls += step;
    active.value = calls > 0;
  }
  return Object.assign(
    (...args: unknown[]) => {
      count(1);
      try {
        const result = scope.enter(() => fn(...args));
        if (!(result instanceof Promise)) return result;
        count(1);
        return result.finally(() => count(-1));
      } finally {
        count(-1);
      }
    },
    { active: computed(() => active.value) },
  );
}
