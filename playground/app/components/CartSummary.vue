<script setup lang="ts">
const { lines } = defineProps<{ lines: CartLine[] }>();
const { count, order } = cartStore.view;
const { loading, error } = useStoreAction(cartStore, "placeOrder");
const { clear } = useStoreHistory(cartStore);

const total = computed(() => lines.reduce((sum, line) => sum + (line.isGone ? 0 : line.price * line.quantity), 0));

function checkOut() {
  // A sale cannot be undone. A failure is in `error`.
  if (count.value && !loading.value) cartStore.compose.checkOut().then(clear, () => {});
}
</script>

<template>
  <section class="card" aria-label="Summary">
    <p class="eyebrow">Total for {{ counted(count, "book") }}</p>
    <p class="total">{{ money(total) }}</p>
    <button class="button primary" :aria-disabled="!count || loading" @click="checkOut">
      {{ loading ? "Checking out…" : "Check out" }}
    </button>
    <!-- Only the API's own refusal shows that nothing was sold, by an earlier try either. -->
    <p v-if="error?.status === 409" class="alert" role="alert"><b>Not sold.</b> {{ explain(error) }}</p>
    <p v-else-if="error" class="alert" role="alert">
      <b>The sale was not confirmed.</b> {{ explain(error) }} Check out again: nothing is sold twice.
    </p>
    <div v-else-if="order" class="muted" role="status">
      <p>
        Order {{ order.id }} was placed at {{ order.placedAt.toLocaleTimeString("en-GB", { timeStyle: "short" }) }}, for
        {{ money(order.total) }}.
      </p>
      <ul>
        <li v-for="{ id, title, quantity } in order.lines" :key="id">{{ quantity }} × {{ title }}</li>
      </ul>
    </div>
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
