import {
  computed,
  type ComputedRef,
  effectScope,
  getCurrentInstance,
  getCurrentScope,
  onScopeDispose,
  onServerPrefetch,
  watch,
} from "vue";
import { createLimiter, type LimitOptions } from "../query/limit";
import { type AnyStore, instanceOf, memberOf } from "../scope/instance";
import type { LazyView, LazyViewDefinition } from "../view/definition";

export interface TrackOptions extends LimitOptions {
  /** Calls the listener at once too. Default: `false`. */
  immediate?: boolean;
  /** As in Vue's `watch`. Default: `false`. */
  deep?: boolean;
}

export interface UseStoreView<Value> {
  /** The view's value. */
  data: ComputedRef<Value>;
  /** Calls `listener` when the view changes, until the component ends or the returned function is called. */
  track(this: void, listener: (value: Value) => void, options?: TrackOptions): () => void;
}

type ViewOf<Of extends AnyStore, Key extends keyof Of["~types"]["view"]> = Of["~types"]["view"][Key];

/**
 * A view, or what `resolver` makes of it, for a component. The server waits for a lazy view that is used this way.
 * @example const { data: books } = useStoreView(bookStore, "books");
 */
export function useStoreView<
  Of extends AnyStore,
  Key extends keyof Of["~types"]["view"],
  Value = ViewOf<Of, Key>["~result"],
>(
  store: Of,
  key: Key,
  resolver?: (value: ViewOf<Of, Key>["~result"]) => Value,
): NoInfer<
  UseStoreView<Value> &
    (ViewOf<Of, Key> extends LazyViewDefinition ? Pick<LazyView<Value>, "evaluating" | "error"> : unknown)
>;
export function useStoreView(
  store: AnyStore,
  key: string,
  resolver?: (value: unknown) => unknown,
): UseStoreView<unknown> {
  const instance = instanceOf(store);
  const view = memberOf(instance, "view", instance.views, key);
  const data = resolver ? computed(() => instance.scope.run(() => resolver(view.value))) : view;
  const owner = getCurrentScope() ?? instance.scope.effects;
  const { evaluating, error, settled } = view as Partial<LazyView<unknown>> & typeof view;
  if (settled && getCurrentInstance()) onServerPrefetch(settled);

  function track(listener: (value: unknown) => void, options: TrackOptions = {}): () => void {
    const limiter = createLimiter(options);
    let first = options.immediate;
    // Under the component that asked for the view, though `track` may be called later.
    const effects = owner.run(effectScope);
    effects?.run(() => {
      onScopeDispose(limiter.cancel);
      watch(data, (value) => (first ? listener(value) : limiter(() => listener(value))), {
        immediate: first,
        deep: options.deep,
      });
    });
    first = false;
    return () => effects?.stop();
  }
  return { data, track, ...(settled && { evaluating, error }) };
}
