<script setup lang="ts">
const STRATEGIES: Record<ActionConcurrent, string> = {
  block: "Refuses a call while another runs. The default: a double click sells once.",
  skip: "Gives a later call the running one's result. For data that many ask for.",
  cancel: "Aborts the running call, so the latest wins. For search as you type.",
  allow: "Runs them all. For calls that have nothing to do with each other.",
};

const { data: calls } = useStoreView(raceStore, "calls");
const { run, running, now } = useRace();
const span = computed(() => {
  const lengths = Object.values(calls.value).flatMap((lane) =>
    lane.map(({ end = now.value }) => end - (lane[0]?.start ?? end)),
  );
  return Math.ceil(Math.max(2400, ...lengths) / 400) * 400;
});
</script>

<template>
  <div>
    <PageHeader
      title="Concurrency"
      text="A stocktake takes a second. Ask for three in a row, and see what each strategy does."
    >
      <button class="button primary" :aria-disabled="running" @click="run">
        {{ running ? "Running…" : "Send three calls" }}
      </button>
    </PageHeader>
    <div class="card timeline">
      <div class="axis eyebrow" aria-hidden="true">
        <p>
          <span v-for="tick in [0, 1, 2, 3]" :key="tick">{{ (tick * span) / 4000 }} s</span>
        </p>
      </div>
      <RaceLane
        v-for="(text, strategy) in STRATEGIES"
        :key="strategy"
        :strategy
        :text
        :calls="calls[strategy] ?? []"
        :now
        :span
      />
    </div>
    <p class="hint">
      {{
        now ? "Each bar lasts from a call until its promise settles." : "No calls yet. Send three to draw them here."
      }}
    </p>
  </div>
</template>

<style scoped>
.timeline {
  --lane: minmax(0, 1fr);
  --label: 5.75rem;
}
.axis {
  display: grid;
  grid-template-columns: var(--lane);
  gap: 0 1.5rem;
  padding: 0.7rem 1.25rem;
  text-transform: none;
}
.axis p {
  display: grid;
  grid-column: -2;
  grid-template-columns: repeat(4, 1fr);
  padding-left: var(--label);
}
@media (min-width: 44rem) {
  .timeline {
    --lane: 13rem minmax(0, 1fr);
  }
}
</style>
