<script setup lang="ts">
const { book } = defineProps<{ book: Book | undefined }>();
const { row: author } = useResourceItem(authorStore, () => book?.authorId);

function move(shelf: Shelf) {
  if (!book || book.shelf === shelf) return;
  bookStore.action.update({ params: { id: book.id }, body: { shelf } }).catch(reportAs(`${book.title} was not moved.`));
}
</script>

<template>
  <div class="card bar">
    <BookTitle v-if="book" :book :author="nameOf(author)" />
    <p v-else class="muted">Pick a book to move it.</p>
    <div class="actions" role="group" aria-labelledby="move-to">
      <span id="move-to" class="eyebrow">Move to</span>
      <button
        v-for="shelf in SHELVES"
        :key="shelf"
        class="button"
        :aria-disabled="!book || book.shelf === shelf"
        @click="move(shelf)"
      >
        {{ shelf }}
      </button>
    </div>
  </div>
</template>

<style scoped>
.bar {
  position: sticky;
  z-index: 1;
  top: 0.5rem;
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  justify-content: space-between;
  gap: 0.5rem 1rem;
  margin-bottom: 1rem;
  padding: 0.7rem 1.1rem;
}
p {
  line-height: 2.8rem;
}
.actions {
  align-items: center;
}
</style>
