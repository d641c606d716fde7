<script setup lang="ts">
import type { ActionError } from "nuxt-shapestore/runtime";

defineProps<{ title: string; error: ActionError }>();
defineEmits<{ retry: [] }>();
const { online } = useOfflineQueue(queueOptions);
</script>

<template>
  <div v-if="!online" class="muted" role="status">
    {{ title }}. Until the network is back, this page has only what was loaded before.
  </div>
  <div v-else class="alert" role="alert">
    <p>
      <b>{{ title }}.</b> {{ explain(error) }}
    </p>
    <button class="button" @click="$emit('retry')">Try again</button>
  </div>
</template>

<style scoped>
div {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  justify-content: space-between;
  gap: 0.6rem;
  margin-bottom: 1rem;
}
</style>
