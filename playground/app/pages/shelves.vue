<script setup lang="ts">
const { error, refresh } = useStoreQuery(shelfStore, "load", undefined, { refetchOnReconnect: true });
const { data: shelves } = useStoreView(shelfStore, "shelves");
const { data: books } = useStoreView(shelfStore, "books");

const selected = ref<number>();
</script>

<template>
  <div>
    <PageHeader
      title="Shelves"
      text="One record model holds each shelf under its name. A move changes two of them, or neither."
    />
    <LoadError v-if="error" title="The shelves could not be loaded" :error @retry="refresh" />
    <template v-if="Object.keys(shelves).length">
      <MoveBar :book="books.find(({ id }) => id === selected)" />
      <div class="shelves">
        <BookShelf v-for="shelf in SHELVES" :key="shelf" v-model="selected" :shelf :books="shelves[shelf] ?? []" />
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
