<script setup lang="ts">
const { data: session } = useStoreView(sessionStore, "session");
const { execute: switchTo, active } = useStoreCompose(sessionStore, "switchTo");

function choose(visitor: Visitor) {
  if (!active.value && visitor !== session.value?.visitor) switchTo(visitor).catch(reportAs("Could not switch."));
}
</script>

<template>
  <div role="group" aria-label="Visitor">
    <button
      v-for="visitor in VISITORS"
      :key="visitor"
      :aria-pressed="visitor === session?.visitor"
      @click="choose(visitor)"
    >
      {{ visitor }}
    </button>
  </div>
</template>

<style scoped>
div {
  display: flex;
  padding: 3px;
  border-radius: 10px;
  background: rgb(0 0 0 / 28%);
}
button {
  flex: 1;
  padding: 0.4rem;
  border: 0;
  border-radius: 7px;
  background: none;
  color: var(--muted);
  font-size: 0.82rem;
  font-weight: 600;
}
button[aria-pressed="true"] {
  background: var(--paper);
  color: var(--forest);
}
</style>
