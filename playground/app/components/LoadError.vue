<script setup lang="ts">
import type { ActionError } from "nuxt-shapestore/runtime";

defineProps<{ title: string; error: ActionError }>();
defineEmits<{ retry: [] }>();
</script>

<template>
  <div class="alert" role="alert">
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
