<script setup lang="ts">
const { writes, online } = useOfflineQueue(queueOptions);
const refused = computed(() => writes.value.filter(({ status }) => status === "failed").length);
</script>

<template>
  <div role="status">
    <p v-if="!online || refused">
      <b v-if="online">The API refused {{ counted(refused, "change") }}.</b>
      <b v-else-if="writes.length">You are offline, with {{ counted(writes.length, "change") }} in the queue.</b>
      <b v-else>You are offline.</b>
      <a href="#queue">Show the queue</a>
    </p>
  </div>
</template>

<style scoped>
p {
  display: flex;
  flex-wrap: wrap;
  justify-content: space-between;
  gap: 0.2rem 1rem;
  margin-bottom: 1.25rem;
  padding: 0.6rem 1rem;
  border: 1px solid var(--gold);
  border-radius: 10px;
  background: #fdf6e4;
}
b {
  font-weight: 600;
}
</style>
