<script setup lang="ts">
const { count, total, order } = cartStore.view;
const { execute, loading, error } = useStoreAction(cartStore, "checkOut");
const { clear } = useStoreHistory(cartStore);

function checkOut() {
  // A sale cannot be undone. A failure is in `error`.
  if (count.value && !loading.value) execute().then(clear, () => {});
}
</script>

<template>
  <section class="card" aria-label="Summary">
    <p class="eyebrow">Total for {{ counted(count, "book") }}</p>
    <p class="total">{{ money(total) }}</p>
    <button class="button primary" :aria-disabled="!count || loading" @click="checkOut">
      {{ loading ? "Checking out…" : "Check out" }}
    </button>
    <p v-if="error" class="alert" role="alert"><b>Not sold.</b> {{ explain(error) }}</p>
    <p v-else-if="order" class="muted" role="status">
      Order {{ order.id }} was placed at {{ order.placedAt.toLocaleTimeString("en-GB", { timeStyle: "short" }) }}, for
      {{ money(order.total) }}.
    </p>
  </section>
</template>

<style scoped>
section {
  display: grid;
  gap: 0.7rem;
  padding: 1.25rem;
}
.total {
  font: 700 2.4rem/1 var(--serif);
}
</style>
