<script setup lang="ts">
const { calls, now, span } = defineProps<{
  strategy: ActionConcurrent;
  text: string;
  calls: readonly RaceCall[];
  now: number;
  /** The milliseconds that the lane's width stands for. */
  span: number;
}>();

const percent = (ms: number) => `${(100 * Math.max(ms, 0)) / span}%`;
const place = ({ start, end = now }: RaceCall) => ({
  "--start": percent(start - (calls[0]?.start ?? start)),
  "--length": percent(end - start),
});
</script>

<template>
  <section :aria-label="strategy">
    <div>
      <h2>{{ strategy }}</h2>
      <p class="muted">{{ text }}</p>
    </div>
    <ol>
      <li v-for="call in calls" :key="call.id" :class="call.outcome" :style="place(call)">
        <span
          ><b>{{ call.id }}</b> {{ call.outcome }}</span
        >
        <i />
      </li>
    </ol>
  </section>
</template>

<style scoped>
section {
  display: grid;
  grid-template-columns: var(--lane);
  gap: 0.6rem 1.5rem;
  padding: 1rem 1.25rem;
  border-top: 1px solid var(--line);
}
h2 {
  margin-bottom: 0.2rem;
  font: 700 0.9rem var(--mono);
  letter-spacing: 0.04em;
  text-transform: uppercase;
}
p {
  font-size: 0.82rem;
}
ol {
  min-height: 5.4rem;
  background: linear-gradient(90deg, var(--line) 1px, transparent 0) var(--label) 0 /
    calc((100% - var(--label) - 1px) / 4) 100%;
  background-clip: content-box;
  padding-left: var(--label);
  background-origin: padding-box;
}
li {
  --color: #2f7a5b;
  position: relative;
  display: flex;
  align-items: center;
  height: 1.8rem;
}
span {
  position: absolute;
  right: 100%;
  width: var(--label);
  color: var(--color);
  font-size: 0.78rem;
  font-weight: 600;
}
b {
  margin-right: 0.2rem;
  color: var(--ink);
}
i {
  width: var(--length);
  min-width: 0.5rem;
  height: 1.1rem;
  margin-left: var(--start);
  border-radius: 4px;
  background: var(--color);
}
.running {
  --color: #8a6417;
}
.running i {
  background: var(--gold);
}
.shared {
  --color: #35628f;
}
.shared i {
  border: 1.5px dashed var(--color);
  background: #e3edf7;
}
.refused,
.failed {
  --color: var(--danger);
}
.cancelled {
  --color: var(--muted);
}
.cancelled i {
  background: repeating-linear-gradient(-45deg, #b9b5aa 0 4px, #e2ded3 0 8px);
}
</style>
