<script setup lang="ts">
const { book, author = "" } = defineProps<{
  book: Pick<Book, "title" | "shelf"> & Partial<Pick<Book, "cover">>;
  author?: string;
  large?: boolean;
}>();
const image = useImageUrl(() => book.cover);
</script>

<template>
  <div class="cover" :class="{ large }" :data-shelf="book.shelf" aria-hidden="true">
    <img v-if="image" :src="image" alt="" />
    <template v-else-if="large"
      ><b>{{ book.title }}</b
      ><small>{{ author }}</small></template
    >
    <template v-else>{{ book.title.replace(/^(The|A) /, "")[0] }}</template>
  </div>
</template>

<style scoped>
.cover {
  position: relative;
  display: grid;
  flex: none;
  place-content: center;
  width: 2rem;
  aspect-ratio: 5 / 7;
  overflow: hidden;
  border-radius: 2px 4px 4px 2px;
  background: var(--cloth);
  box-shadow:
    inset 3px 0 rgb(0 0 0 / 22%),
    0 1px 2px rgb(0 0 0 / 25%);
  color: var(--foil);
  font: 700 1.05rem/1.15 var(--serif);
  text-align: center;
}
.large {
  gap: 1rem;
  width: 14rem;
  padding: 1.75rem;
  border-radius: 3px 8px 8px 3px;
  outline: 3px double rgb(246 227 184 / 55%);
  outline-offset: -1.1rem;
  box-shadow:
    inset 8px 0 rgb(0 0 0 / 22%),
    0 14px 28px -10px rgb(40 25 0 / 50%);
  font-size: 1.6rem;
}
img {
  position: absolute;
  width: 100%;
  height: 100%;
  object-fit: cover;
}
.large:has(img) {
  outline: none;
}
small {
  font-size: 0.95rem;
  font-style: italic;
  font-weight: 400;
}
</style>
