<script setup lang="ts">
const { title } = defineProps<{ title: string; text: string }>();
useHead({ title: () => title });
</script>

<template>
  <header>
    <div>
      <h1>{{ title }}</h1>
      <p class="muted">{{ text }}</p>
    </div>
    <div class="actions"><slot /></div>
  </header>
</template>

<style scoped>
header {
  display: flex;
  flex-wrap: wrap;
  align-items: end;
  justify-content: space-between;
  gap: 0.9rem 2rem;
  margin-bottom: 1.4rem;
}
header > :first-child {
  flex: 1 1 20rem;
}
h1 {
  margin-bottom: 0.3rem;
  font: 700 2.25rem/1.1 var(--serif);
  letter-spacing: -0.015em;
}
</style>
