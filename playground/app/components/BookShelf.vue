<script setup lang="ts">
defineProps<{ shelf: Shelf; books: readonly Book[] }>();
const selected = defineModel<number>();
</script>

<template>
  <section class="card" :aria-label="shelf">
    <h2 class="heading">
      {{ shelf }} <small class="muted">{{ counted(books.length, "title") }}</small>
    </h2>
    <ul v-if="books.length" class="plank">
      <li v-for="{ id, title, price } in books" :key="id">
        <button
          :data-shelf="shelf"
          :style="{
            '--height': `${9 + Math.abs(id % 3) * 0.55}rem`,
            '--width': Math.min(1.6 + price / 16, 3),
            '--shade': `${Math.abs(id % 5) * 7}%`,
          }"
          :aria-pressed="id === selected"
          @click="selected = id === selected ? undefined : id"
        >
          {{ title }}
        </button>
      </li>
    </ul>
    <p v-else class="plank bare muted">Nothing here yet. Pick a book and move it.</p>
  </section>
</template>

<style scoped>
section {
  padding: 1rem 1.1rem 1.2rem;
}
h2 {
  display: flex;
  align-items: baseline;
  justify-content: space-between;
}
small {
  font: 0.8rem var(--sans);
}
.plank {
  display: flex;
  flex-wrap: wrap;
  gap: 0 2px;
  min-height: 11.75rem;
  padding-inline: 0.4rem;
  background: linear-gradient(transparent 11.15rem, #d2b184 0 11.3rem, #b48d5c 0) 0 0 / 100% 11.75rem;
}
.bare {
  align-items: center;
  justify-content: center;
  background-color: var(--surface);
}
li {
  display: flex;
  align-items: end;
  height: 11.75rem;
  padding-bottom: 0.6rem;
}
button {
  width: calc(var(--width) * clamp(0.88rem, 1.45vw, 1.15rem));
  height: var(--height);
  padding: 0.6rem 0;
  overflow: hidden;
  border: 0;
  border-radius: 3px 3px 1px 1px;
  background: color-mix(in srgb, var(--cloth), #000 var(--shade));
  box-shadow:
    inset -3px 0 rgb(0 0 0 / 18%),
    inset 0 5px rgb(0 0 0 / 20%),
    inset 0 6px var(--gold),
    inset 0 -5px rgb(0 0 0 / 20%),
    inset 0 -6px var(--gold);
  color: var(--foil);
  font: 0.82rem/1 var(--serif);
  text-overflow: ellipsis;
  white-space: nowrap;
  writing-mode: vertical-rl;
  transition: translate 0.15s;
}
button:hover {
  translate: 0 -0.25rem;
}
button[aria-pressed="true"] {
  translate: 0 -0.7rem;
  background: var(--gold);
  color: var(--forest);
}
</style>
