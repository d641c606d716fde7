import type { ComputedRef } from "vue";
import { isList, isPlain } from "../data/fields";
import { copy } from "../data/immutable";
import { shownValue } from "../model/cell";
import type { ModelStore } from "../model/commit";
import type { ViewClone, ViewDefinition } from "./definition";
import { createLazyView, type LazyState } from "./lazy";

export type View = ComputedRef<unknown> & Partial<LazyState>;

function cloneValue(value: unknown, clone: ViewClone | false | undefined): unknown {
  if (!clone) return value;
  if (clone === "deep") return copy(value);
  if (isList(value)) return [...value];
  return isPlain(value) ? { ...value } : value;
}

/** A Harlem getter. It reads the state itself, because the one that Harlem hands it would proxy every row. */
export function createView(
  store: ModelStore,
  key: string,
  definition: ViewDefinition,
  defaultClone: () => ViewClone | undefined,
): View {
  const { models, resolver, options } = definition;
  const read = (): unknown[] => models.map((model) => shownValue(store.cells[model]!));
  const resolve = (values: unknown[]): unknown => {
    const clone = options?.clone ?? (resolver && defaultClone());
    const given = values.map((value) => cloneValue(value, clone));
    return resolver ? store.scope.run(() => resolver(...given)) : given[0];
  };
  const register = (getter: () => unknown): ComputedRef<unknown> => store.harlem.getter(key, getter);
  return definition.lazy ? createLazyView(read, resolve, options?.initial, register) : register(() => resolve(read()));
}
