<script setup lang="ts">
import type { Conflict } from "nuxt-shapestore/runtime";

const { conflicts } = defineProps<{ conflicts: readonly Conflict[] }>();
defineEmits<{ resolve: [side: "mine" | "theirs", path: string] }>();

const LABELS: Record<string, string> = { authorId: "author", stock: "count in stock" };

function show(path: string, value: unknown) {
  if (path === "price") return money(Number(value));
  if (path === "authorId") return nameOf(authorStore.model.rows.value.find(({ id }) => id === value) ?? null);
  if (path === "cover") return value ? "a new image" : "no cover";
  return String(value ?? "nothing");
}
</script>

<template>
  <!-- Not modal: a conflict may come by an event, while the visitor is typing. -->
  <dialog :open="conflicts.length > 0" class="alert" aria-label="Conflicts">
    <div v-for="{ path, mine, theirs } in conflicts" :key="path">
      <p role="alert">Someone else has changed the {{ LABELS[path] ?? path }} too.</p>
      <div class="actions">
        <button class="button" @click="$emit('resolve', 'mine', path)">Keep mine: {{ show(path, mine) }}</button>
        <button class="button" @click="$emit('resolve', 'theirs', path)">Take theirs: {{ show(path, theirs) }}</button>
      </div>
    </div>
  </dialog>
</template>

<style scoped>
dialog[open] {
  position: sticky;
  bottom: 1rem;
  display: grid;
  gap: 0.8rem;
  width: auto;
  margin: 1rem 0 0;
}
p {
  margin-bottom: 0.4rem;
  font-weight: 600;
}
.button {
  height: auto;
  min-height: 2.25rem;
  overflow-wrap: anywhere;
  white-space: normal;
}
</style>
