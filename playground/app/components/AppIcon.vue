<script setup lang="ts">
const PATHS = {
  book: "M12 6c-2-1.5-5-2-8-2v14c3 0 6 .5 8 2 2-1.5 5-2 8-2V4c-3 0-6 .5-8 2v14",
  shelves: "M3 20h18M6 20V5m4 15V8m4-2 4 14",
  person: "M16 8a4 4 0 1 1-8 0 4 4 0 0 1 8 0M5 20c1-6 13-6 14 0",
  rising: "m3 17 6-6 4 4 8-8m-5 0h5v5",
  cart: "M5 8h14l1 12H4zm4 3V7a3 3 0 0 1 6 0v4",
  timeline: "M4 6h9M8 12h9m-6 6h9",
  search: "m20 20-4.5-4.5M17 11a6 6 0 1 1-12 0 6 6 0 0 1 12 0",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  close: "m6 6 12 12M18 6 6 18",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13m-8 4v5m4-5v5",
  undo: "M8 5 4 9l4 4M4 9h11a5 5 0 0 1 0 10h-4",
  redo: "m16 5 4 4-4 4m4-4H9a5 5 0 0 0 0 10h4",
  previous: "m14 6-6 6 6 6",
  next: "m10 6 6 6-6 6",
};
defineProps<{ name: keyof typeof PATHS }>();
</script>

<template>
  <svg viewBox="0 0 24 24" width="18" height="18" aria-hidden="true"><path :d="PATHS[name]" /></svg>
</template>

<style scoped>
svg {
  flex: none;
  fill: none;
  stroke: currentColor;
  stroke-width: 1.8;
  stroke-linecap: round;
  stroke-linejoin: round;
}
</style>
