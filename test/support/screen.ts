import type { StoreScope } from "nuxt-shapestore/runtime";
import { onTestFinished, vi } from "vitest";
import { type Component, createApp, nextTick, type Ref, watch } from "vue";

/** Mounts a component until the test ends, or until `unmount`. */
export function show(scope: StoreScope, component: Component) {
  const element = document.createElement("div");
  const app = createApp(component).use(scope);
  let mounted = true;
  const unmount = () => void (mounted && ((mounted = false), app.unmount()));
  app.mount(element);
  onTestFinished(unmount);
  return { element, unmount };
}

/** Calls composables in the setup of a mounted component. What they return is not awaited. */
export function onScreen<Result extends object>(scope: StoreScope, setup: () => Result) {
  let result!: Result;
  const { unmount } = show(scope, { setup: () => ((result = setup()), () => null) });
  return { ...result, unmount } as Omit<Result, keyof Promise<unknown>> & { unmount(): void };
}

/** Resolves once watchers have run and none of the queries is loading. */
export async function settled(...queries: { loading: Readonly<Ref<boolean>> }[]) {
  const busy = () => queries.some(({ loading }) => loading.value);
  await nextTick();
  while (busy()) await new Promise((resolve) => watch(busy, resolve, { once: true }));
  await new Promise(setImmediate);
}

/** Stops the clock until the test ends. Sockets and `setImmediate` stay real. */
export function fakeClock() {
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  return (ms: number) => vi.advanceTimersByTimeAsync(ms);
}
