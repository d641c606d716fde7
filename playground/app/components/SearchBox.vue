<script setup lang="ts">
const text = defineModel<string>({ required: true });
</script>

<template>
  <div role="search">
    <AppIcon name="search" />
    <input v-model="text" class="input" type="search" aria-label="Search" placeholder="Title or author" />
  </div>
</template>

<style scoped>
div {
  position: relative;
  flex: 0 1 22rem;
}
svg {
  position: absolute;
  top: 50%;
  left: 0.7rem;
  translate: 0 -50%;
  color: var(--muted);
}
input {
  padding-left: 2.3rem;
}
</style>
