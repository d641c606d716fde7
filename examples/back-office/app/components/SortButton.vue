<script setup lang="ts">
defineProps<{ column: { getIsSorted(): "asc" | "desc" | false; toggleSorting(desc: boolean): void } }>();

const icons = { asc: "i-lucide-arrow-up", desc: "i-lucide-arrow-down", none: "i-lucide-chevrons-up-down" };
</script>

<template>
  <UButton
    color="neutral"
    variant="ghost"
    class="-mx-2.5 font-semibold"
    :trailing-icon="icons[column.getIsSorted() || 'none']"
    @click="column.toggleSorting(column.getIsSorted() === 'asc')"
  >
    <slot />
  </UButton>
</template>
