<script setup lang="ts">
const {
  rows: books,
  status,
  error,
  refresh,
} = useResourceList(bookStore, { query: LARGE_PAGE }, { all: true, refetchOnReconnect: true });

const selected = ref<number>();
// A book that was added offline stays picked when it gets its real id.
const selectedId = useRealId(selected);
</script>

<template>
  <div>
    <PageHeader
      title="Shelves"
      text="The books of the catalogue, by shelf. A move is an edit like any other: live, and offline too."
    />
    <LoadError v-if="error" title="The shelves could not be loaded" :error @retry="refresh" />
    <template v-if="books.length || status === ActionStatus.SUCCESS">
      <MoveBar :book="books.find(({ id }) => id === selectedId)" />
      <div class="shelves">
        <BookShelf
          v-for="shelf in SHELVES"
          :key="shelf"
          :model-value="selectedId"
          :shelf
          :books="books.filter((book) => book.shelf === shelf)"
          @update:model-value="selected = $event"
        />
      </div>
    </template>
    <LoadingRows v-else-if="!error" />
  </div>
</template>

<style scoped>
.shelves {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr));
  gap: 1rem;
}
.shelves > :last-child {
  grid-column: 1 / -1;
}
</style>
