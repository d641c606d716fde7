// Two strategies at a time: a browser opens only six connections, and a queued call would draw too long a bar.
const ROUNDS = [
  [ActionConcurrent.BLOCK, ActionConcurrent.SKIP],
  [ActionConcurrent.CANCEL, ActionConcurrent.ALLOW],
];
const GAP = 350;

/** Makes three overlapping calls under each strategy, and keeps the clock of the timeline. */
export function useRace() {
  const running = ref(false);
  const now = ref(0);

  function tick() {
    now.value = performance.now();
    if (running.value) requestAnimationFrame(tick);
  }

  async function run() {
    if (running.value) return;
    resetStore(raceStore);
    running.value = true;
    tick();

    for (const strategies of ROUNDS) {
      const calls: Promise<void>[] = [];
      for (let id = 1; id <= 3 && running.value; id++) {
        calls.push(...strategies.map((strategy) => raceStore.compose.call(strategy, id)));
        await new Promise((resolve) => setTimeout(resolve, GAP));
      }
      await Promise.all(calls);
    }
    running.value = false;
  }

  onBeforeUnmount(() => {
    running.value = false;
    resetStore(raceStore);
  });
  return { run, running, now };
}
