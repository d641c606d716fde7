<script setup lang="ts">
defineProps<{ books: readonly BookWithAuthor[] }>();
// A new book's id changes when the server answers, and its key does not.
const keyOf = useRowKey(bookStore, "rows");

// A deleted row takes the focus with it, so the table holds it instead.
const table = useTemplateRef("table");
</script>

<template>
  <table ref="table" aria-label="Books" tabindex="-1">
    <thead>
      <tr class="eyebrow">
        <th scope="col">Title</th>
        <th scope="col" class="extra">Shelf</th>
        <th scope="col" class="extra">Year</th>
        <th scope="col">Price</th>
        <th scope="col">In stock</th>
        <th scope="col"><span class="unseen">Actions</span></th>
      </tr>
    </thead>
    <tbody>
      <BookRow v-for="book in books" :key="keyOf(book)" :book @deleting="table?.focus({ preventScroll: true })" />
    </tbody>
  </table>
</template>

<style scoped>
table {
  width: 100%;
  border-collapse: collapse;
  outline: none;
}
thead {
  border-top: 1px solid var(--line);
  background: #fbf9f4;
}
thead th {
  padding: 0.6rem 1.1rem;
  font-weight: inherit;
  text-align: left;
}
thead th:first-child {
  width: 38%;
}

@container (max-width: 50rem) {
  .extra {
    display: none;
  }
}
@container (max-width: 36rem) {
  thead {
    display: none;
  }
}
</style>
