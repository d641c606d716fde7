<script setup lang="ts">
const { writes, online } = useOfflineQueue(queueOptions);
const refused = computed(() => writes.value.filter(({ status }) => status === "failed").length);
</script>

<template>
  <div role="status">
    <p v-if="!online || refused">
      <span v-if="online"
        ><b>The API refused {{ counted(refused, "change") }}.</b></span
      >
      <span v-else><b>You are offline,</b> with {{ counted(writes.length, "change") }} in the queue.</span>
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
</style>
