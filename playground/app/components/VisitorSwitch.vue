<script setup lang="ts">
const { data: session } = useStoreView(sessionStore, "session");
const { execute: signIn, loading } = useStoreAction(sessionStore, "signIn");
const current = computed(() => session.value?.visitor);
const hasCart = computed(() => cartStore.view.lines.value.length + cartStore.view.saved.value.length > 0);

function choose(visitor: Visitor) {
  if (!loading.value && visitor !== current.value) signIn({ body: { visitor } }).catch(reportAs("Could not switch."));
}

// The switch may come from another tab too.
watch([current, hasCart], ([visitor], [last, hadCart]) => {
  if (last && visitor !== last) notify(`Switched to ${visitor}.${hadCart ? ` The cart of ${last} was emptied.` : ""}`);
});
</script>

<template>
  <div role="group" aria-label="Visitor">
    <button v-for="visitor in VISITORS" :key="visitor" :aria-pressed="visitor === current" @click="choose(visitor)">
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
