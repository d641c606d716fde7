import { computed, type ComputedRef, shallowRef } from "vue";
import { toError } from "../diagnostics/errors";
import type { LazyView } from "./definition";

export interface LazyResult {
  value: unknown;
  error?: Error;
}

export interface LazyState {
  /** Resolves once the latest evaluation has ended. */
  settled(): Promise<void>;
  /** The last result, without starting an evaluation. */
  peek(): LazyResult | undefined;
  /** Takes the server's result for the values that the models have now. */
  seed(result: LazyResult): void;
}

/** Reading the view starts an evaluation when its models have changed. No watcher is needed, so a server leaves none. */
export function createLazyView(
  read: () => unknown[],
  evaluate: (values: unknown[]) => unknown,
  initial: unknown,
  register: (getter: () => unknown) => ComputedRef<unknown>,
): LazyView<unknown> & LazyState {
  const last = shallowRef<LazyResult & { job: unknown }>();
  let seeded: unknown[] | undefined;
  let latest: Promise<unknown> | undefined;

  const job = computed(() => {
    const values = read();
    if (seeded?.every((value, index) => value === values[index])) return;
    seeded = undefined;
    const end = (result: LazyResult): unknown => latest === started && (last.value = { ...result, job: started });
    const started: Promise<unknown> = (async () => evaluate(values))().then(
      (value) => end({ value }),
      (error: unknown) => end({ value: last.value ? last.value.value : initial, error: toError(error) }),
    );
    return (latest = started);
  });
  const evaluating = computed(() => job.value !== last.value?.job);

  return Object.assign(
    register(() => (job.value, last.value ? last.value.value : initial)),
    {
      evaluating,
      error: computed(() => (!evaluating.value && last.value?.error) || null),
      async settled() {
        while (evaluating.value) await job.value;
      },
      peek: () => last.value,
      seed(result: LazyResult) {
        seeded = read();
        last.value = { ...result, job: undefined };
      },
    },
  );
}
