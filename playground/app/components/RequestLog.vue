<script setup lang="ts">
const { data: requests } = useStoreView(activityStore, "requests");
</script>

<template>
  <h2 id="requests" class="eyebrow">Latest requests</h2>
  <ol v-if="requests.length" aria-labelledby="requests">
    <li v-for="{ id, method, path, status } in requests" :key="id">
      <span>{{ method }} {{ path }}</span> <b :class="{ failed: status >= 400 }">{{ status }}</b>
    </li>
  </ol>
  <p v-else>None from this browser yet.</p>
</template>

<style scoped>
h2 {
  margin-top: 0.6rem;
}
ol,
p {
  color: var(--muted);
  font-size: 0.78rem;
}
li {
  display: flex;
  justify-content: space-between;
  gap: 0.5rem;
  font: 0.72rem/1.9 var(--mono);
}
span {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
b {
  color: #8fdcb0;
}
.failed {
  color: #ffab9a;
}
</style>
