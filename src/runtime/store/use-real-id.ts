import {
  computed,
  type ComputedRef,
  type MaybeRefOrGetter,
  onScopeDispose,
  shallowRef,
  toValue,
  triggerRef,
} from "vue";
import { isPlain, mapFields } from "../data/fields";
import type { CommitObserver } from "../model/commit";
import { realId } from "../optimistic/temporary-ids";
import { currentScope } from "../scope/current";

/**
 * An id that turns from the temporary one of a new row into its real one. Any other id stays as it is.
 * @example const id = useRealId(() => route.params.id);
 */
export function useRealId<Id>(id: MaybeRefOrGetter<Id>): ComputedRef<Id> {
  const scope = currentScope("useRealId");
  const bound = shallowRef();
  const observer: CommitObserver = { onRealId: () => triggerRef(bound) };
  scope.observers.add(observer);
  onScopeDispose(() => scope.observers.delete(observer), true);

  function resolve(given: unknown): unknown {
    if (isPlain(given)) return mapFields(given, resolve);
    const real = realId(scope, given);
    // A route gives every id as text.
    return typeof given === "string" ? String(real) : real;
  }
  return computed(() => {
    void bound.value;
    return resolve(toValue(id)) as Id;
  });
}
