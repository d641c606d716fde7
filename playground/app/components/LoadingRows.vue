<template>
  <div role="progressbar" aria-label="Loading"><i v-for="row in 6" :key="row" /></div>
</template>

<style scoped>
div {
  display: grid;
  gap: 1rem;
  padding: 1.25rem;
}
i {
  height: 2.75rem;
  border-radius: 8px;
  background: var(--line);
  animation: pulse 0.8s infinite alternate;
}
</style>
