import { onScopeDispose } from "vue";
import { type Fields, isPlain } from "../data/fields";
import { copy, merge } from "../data/immutable";
import { observeCommits } from "../model/commit";
import { accessTo, createMethods, type Methods } from "../model/methods";
import { createLimiter, type Limiter, type LimitOptions } from "../query/limit";
import { type AnyStore, instanceOf, memberOf } from "../scope/instance";

/**
 * A model's methods, for a component. Under `debounce` or `throttle` the last call of a method wins, but patches of a
 * `one` add up. A write that still waits is made when the component ends, or when another method is called.
 * @example const { patch } = useStoreModel(searchStore, "filter", { debounce: 300 });
 */
export function useStoreModel<Of extends AnyStore, Key extends keyof Of["model"]>(
  store: Of,
  key: Key,
  options?: LimitOptions,
): Of["model"][Key];
export function useStoreModel(store: AnyStore, key: string, options: LimitOptions = {}): Methods {
  const instance = instanceOf(store);
  const methods = memberOf(instance, "model", instance.model, key);
  if (!options.debounce && !options.throttle) return methods;

  const cell = instance.cells[key]!;
  const access = accessTo(instance, cell);
  const limiter: Limiter = createLimiter(options);
  const flush = (): void => limiter.cancel()?.();
  let waiting: { method: string; value: unknown } | undefined;
  // A logout must not be followed by what was typed before it.
  observeCommits(instance.scope, {
    after(commits) {
      if (!commits.some((commit) => commit.cell === cell && commit.source === "reset")) return;
      limiter.cancel();
      waiting = undefined;
    },
  });
  onScopeDispose(flush, true);

  return createMethods({
    ...access,
    write(mode, given, writeOptions, at) {
      const method = `${mode} ${at}`;
      // Writes keep their order: a reset must not be followed by the patch that came before it.
      if (waiting && waiting.method !== method) flush();
      let value = copy(given);
      if (waiting && mode === "patch" && cell.kind === "one" && isPlain(value)) {
        value = merge(waiting.value as Fields, value, writeOptions?.deep);
      }
      waiting = { method, value };
      limiter(() => {
        waiting = undefined;
        access.write(mode, value, writeOptions, at);
      });
    },
  });
}
