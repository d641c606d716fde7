<script setup lang="ts">
const shelf = ref<Shelf>();

// Live rows load nothing themselves: they select from the rows that this list brings.
const {
  rows: books,
  error,
  refresh,
} = await useResourceList(bookStore, { query: LARGE_PAGE }, { all: true, refetchOnReconnect: true });
// The cache may also hold a book that was deleted while this browser did not listen.
const listed = computed(() => new Set(books.value.map(({ id }) => id)));

const { rows, total } = await useStoreRows(bookStore, "rows", {
  where: (book) => listed.value.has(book.id) && book.sold > 0 && (!shelf.value || book.shelf === shelf.value),
  sort: (a, b) => b.sold - a.sold || a.id - b.id,
  limit: 8,
  include: { author: belongsTo(authorStore, "authorId") },
});
</script>

<template>
  <div>
    <PageHeader
      title="Bestsellers"
      text="Sorted in the browser, and kept in order. Switch on the second till, and watch."
    >
      <select v-model="shelf" class="input" aria-label="Shelf">
        <option :value="undefined">All shelves</option>
        <option v-for="name in SHELVES" :key="name" :value="name">{{ name }}</option>
      </select>
    </PageHeader>
    <LoadError v-if="error" title="The bestsellers could not be loaded" :error @retry="refresh" />
    <template v-if="rows.length">
      <TransitionGroup tag="ol" name="rank" class="card" aria-label="Bestsellers">
        <li v-for="(book, index) in rows" :key="book.id" :data-shelf="book.shelf">
          <b class="heading muted" aria-hidden="true">{{ index + 1 }}</b>
          <BookTitle :book :author="nameOf(book.author)" />
          <span class="bar"><i :style="{ width: `${(100 * book.sold) / rows[0]!.sold}%` }" /></span>
          <p class="sold">
            <b>{{ book.sold }}</b> sold
          </p>
        </li>
      </TransitionGroup>
      <p class="hint">The top {{ rows.length }} of {{ counted(total, "title") }} with a sale.</p>
    </template>
    <EmptyState
      v-else-if="!error"
      class="card"
      title="No sales yet"
      text="Sell a book from the cart, or choose another shelf."
    />
  </div>
</template>

<style scoped>
ol {
  overflow: hidden;
}
li {
  display: grid;
  grid-template-columns: 1.2rem minmax(0, 1fr) 3.8rem;
  align-items: center;
  gap: 0.9rem;
  margin-top: -1px;
  padding: 0.7rem 1.1rem;
  border-top: 1px solid var(--line);
  background: var(--surface);
}
.rank-move {
  transition: transform 0.4s;
}
.rank-leave-active,
.bar {
  display: none;
}
i {
  display: block;
  height: 0.6rem;
  border-radius: 1rem;
  background: var(--cloth);
  transition: width 0.4s;
}
.sold {
  text-align: right;
  white-space: nowrap;
}
@media (min-width: 44rem) {
  li {
    grid-template-columns: 1.2rem minmax(0, 2fr) minmax(0, 3fr) 3.8rem;
  }
  .bar {
    display: block;
  }
}
</style>
