<script setup lang="ts">
const { pages = 0 } = defineProps<{
  /** Absent while it is not known. */
  pages?: number;
}>();
const page = defineModel<number>({ required: true });

function go(to: number) {
  if (to >= 1 && to <= Math.max(pages, page.value)) page.value = to;
}
</script>

<template>
  <nav aria-label="Paging">
    <span class="muted" aria-live="polite">{{ pages ? `Page ${page} of ${pages}` : `Page ${page}` }}</span>
    <button class="button" :aria-disabled="page <= 1" @click="go(page - 1)"><AppIcon name="previous" />Previous</button>
    <button class="button" :aria-disabled="page >= pages" @click="go(page + 1)">Next<AppIcon name="next" /></button>
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  align-items: center;
  gap: 0.4rem;
  padding: 0.7rem 1.1rem;
  border-top: 1px solid var(--line);
}
span {
  margin-right: auto;
}
.button {
  padding-inline: 0.6rem;
}
</style>
