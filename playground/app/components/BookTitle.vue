<script setup lang="ts">
defineProps<{ book: Pick<Book, "id" | "title" | "shelf"> & Partial<Pick<Book, "cover">>; author: string }>();
</script>

<template>
  <div class="book">
    <BookCover :book />
    <p>
      <NuxtLink :to="`/books/${book.id}`">{{ book.title }}</NuxtLink>
      <small class="muted">{{ author }}</small>
    </p>
  </div>
</template>

<style scoped>
.book {
  display: flex;
  align-items: center;
  gap: 0.85rem;
  text-align: left;
}
a {
  font-weight: 600;
  text-decoration: none;
}
a:hover {
  text-decoration: underline;
}
small {
  display: block;
  font-size: 0.8rem;
  font-weight: 400;
}
</style>
