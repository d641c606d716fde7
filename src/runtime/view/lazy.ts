import { computed, type ComputedRef, shallowRef, triggerRef } from "vue";
import { asError } from "../diagnostics/errors";
import type { LazyView } from "./definition";

interface LazyResult {
  value: unknown;
  error?: Error;
}

export interface LazyState {
  /** Resolves once the latest evaluation has ended. */
  settled(): Promise<void>;
  /** The last result. Reading it starts no evaluation. */
  last: { value?: LazyResult & { job?: Job } };
  isCurrent(job: Job | undefined): boolean;
  /** Takes the server's result. Unless it was out of date there, it stands for the values that the models have now. */
  seed(result: LazyResult): void;
  /** Drops the last result, and any that is on its way. */
  forget(): void;
}

/** One evaluation, for these values of the models. */
interface Job {
  values: unknown[];
  done?: Promise<void>;
}

type Sent = [value: unknown, current: boolean];

/** Reading the view starts an evaluation when its models have changed. No watcher is needed, so a server leaves none. */
export function createLazyView(
  read: () => unknown[],
  evaluate: (values: unknown[]) => unknown,
  initial: unknown,
  register: (getter: () => unknown) => ComputedRef<unknown>,
): LazyView<unknown> & LazyState {
  const last = shallowRef<LazyResult & { job?: Job }>();
  const replaced = shallowRef();
  let latest: Job | undefined;

  const shown = (): unknown => (last.value ? last.value.value : initial);
  const isCurrent = (job: Job | undefined): job is Job =>
    !!job && read().every((value, index) => value === job.values[index]);

  function start(): Job {
    const job: Job = { values: read() };
    const end = (result: LazyResult): void => {
      if (latest === job) last.value = { ...result, job };
    };
    job.done = (async () => evaluate(job.values))().then(
      (value) => end({ value }),
      (error: unknown) => end({ value: shown(), error: asError(error) }),
    );
    return job;
  }
  function replace(job: Job | undefined, result?: LazyResult): void {
    latest = job;
    last.value = result && { ...result, job };
    triggerRef(replaced);
  }

  // It compares the values itself: on a server, Vue runs a computed again after any change to any ref.
  const job = computed(() => {
    void replaced.value;
    if (!isCurrent(latest)) latest = start();
    return latest;
  });
  const evaluating = computed(() => job.value !== last.value?.job);

  const view = register(() => {
    // Reading the job starts an evaluation if one is due.
    void job.value;
    return shown();
  });

  return Object.assign(view, {
    evaluating,
    error: computed(() => (!evaluating.value && last.value?.error) || null),
    async settled() {
      while (evaluating.value) await job.value.done;
    },
    last,
    isCurrent,
    seed({ value: sent, error }: LazyResult) {
      const [value, current] = sent as Sent;
      replace(current ? { values: read() } : undefined, { value, error });
    },
    forget: () => replace(undefined),
  });
}

/** A view's last result, in the form that `seed` takes. */
export function peek({ last, isCurrent }: Partial<LazyState>): LazyResult | undefined {
  const result = last?.value;
  return result && { value: [result.value, isCurrent!(result.job)] satisfies Sent, error: result.error };
}
