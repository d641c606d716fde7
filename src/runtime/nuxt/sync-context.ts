import { type ComponentInternalInstance, getCurrentInstance } from "vue";
import type { NuxtApp } from "#app";
import type { Scope } from "../scope/scope";

// Without AsyncLocalStorage, Nuxt and Vue restore their context after an `await` and leave it set for a while. Any code
// that runs then, another visitor's too, finds it. So a context counts only where it was set for a synchronous call.

type Instance = ComponentInternalInstance & { render?: unknown };

/** The components whose `setup` has returned, or has come to its first `await`. */
const pastFirstStep = new WeakSet<Instance>();
let isWatching = false;

/** Vue tells each function in this list of the current instance, so that several copies of Vue agree on it. */
function watchInstances(): void {
  const setters = (globalThis as { __VUE_INSTANCE_SETTERS__?: unknown[] }).__VUE_INSTANCE_SETTERS__;
  if (isWatching || !setters) return;
  isWatching = true;
  let current: Instance | null = null;
  setters.push((next: Instance | null) => {
    // It has no proxy yet while the defaults of its props are made.
    if (current?.proxy && !next) pastFirstStep.add(current);
    current = next;
  });
}

/** Makes `scope` current in the app's plugins, middleware and hooks, up to their first `await`. */
export function followSynchronously({ vueApp }: NuxtApp, scope: Scope): void {
  watchInstances();
  const { runWithContext } = vueApp;
  vueApp.runWithContext = (fn) => scope.run(() => runWithContext(fn));
}

/** The app of the component that is being set up or rendered, unless its `setup` has only been resumed. */
export function appOfRunningComponent(): NuxtApp | undefined {
  const instance = getCurrentInstance() as Instance | null;
  if (!isWatching || !instance) return;
  const isResumed = pastFirstStep.has(instance) && !instance.render;
  return isResumed ? undefined : (instance.appContext.app.$nuxt as NuxtApp);
}
