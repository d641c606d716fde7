<script setup lang="ts">
const { level = "h2" } = defineProps<{ title: string; text: string; level?: "h1" | "h2" }>();
</script>

<template>
  <div class="empty">
    <AppIcon name="book" />
    <component :is="level" class="heading">{{ title }}</component>
    <p class="muted">{{ text }}</p>
    <slot />
  </div>
</template>

<style scoped>
.empty {
  display: grid;
  justify-items: center;
  gap: 0.6rem;
  padding: 3.5rem 1rem;
  text-align: center;
}
svg {
  width: 3.5rem;
  height: 3.5rem;
  padding: 0.9rem;
  border-radius: 50%;
  background: #f3e7cf;
  color: #85601c;
}
</style>
