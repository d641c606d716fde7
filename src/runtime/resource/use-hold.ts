import { getCurrentInstance, onScopeDispose } from "vue";
import { DEV } from "../diagnostics/environment";

/** Takes a hold under a component's name, and returns the function that lets go. */
type TakeHold = (name?: string) => () => void;

function componentName(): string {
  const type = getCurrentInstance()?.type;
  if (!type) return "code outside a component";
  return type.name ?? type.__file?.split("/").at(-1) ?? type.__name ?? "a component";
}

/** Returns a function that keeps one hold at a time, until the component ends. */
export function useHold(): (take?: TakeHold) => void {
  const name = DEV ? componentName() : undefined;
  let release: (() => void) | undefined;
  function hold(take?: TakeHold): void {
    release?.();
    release = take?.(name);
  }
  onScopeDispose(() => hold(), true);
  return hold;
}
