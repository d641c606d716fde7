<script setup lang="ts">
const { search, page } = useListQuery();
// Not awaited: the server still waits for the rows, and the browser shows the page while they load.
const { rows, total, loading, status, error, refresh } = useResourceList(
  bookStore,
  () => ({ query: { q: search.value, page: page.value } }),
  {
    include: { author: belongsTo(authorStore, "authorId") },
    debounce: 150,
    keepPrevious: true,
    refetchOnReconnect: true,
  },
);
const { execute: restore, loading: restoring } = useStoreAction(bookStore, "restore");

const pages = computed(() => Math.ceil(total.value / PAGE_SIZE));
// Deleting the last row of the last page leaves that page empty.
watch(status, () => {
  if (status.value === ActionStatus.SUCCESS && pages.value && page.value > pages.value) page.value = pages.value;
});
</script>

<template>
  <div>
    <PageHeader title="Catalogue" text="Edits show at once, in a second window too. Go offline, and they wait.">
      <button
        class="button"
        :aria-disabled="restoring"
        @click="restoring || restore().catch(reportAs('Nothing was restored.'))"
      >
        Restore the samples
      </button>
      <NewBookDialog @added="search = ''" />
    </PageHeader>
    <LoadError v-if="error" title="The books could not be loaded" :error @retry="refresh" />

    <div class="card list">
      <div class="bar">
        <SearchBox v-model="search" />
        <p class="muted" aria-live="polite">{{ loading ? "Loading…" : error ? "" : counted(total, "title") }}</p>
      </div>
      <template v-if="rows.length">
        <BookTable :books="rows" />
        <PageSwitch v-model="page" :pages />
      </template>
      <LoadingRows v-else-if="loading" />
      <template v-else-if="!error">
        <EmptyState v-if="search || page > 1" title="No books found" text="Try another title or author.">
          <button class="button" @click="search = ''">Show all books</button>
        </EmptyState>
        <EmptyState v-else title="No books yet" text="Add one, or restore the samples." />
      </template>
    </div>
  </div>
</template>

<style scoped>
.list {
  container-type: inline-size;
}
.bar {
  display: flex;
  align-items: center;
  justify-content: space-between;
  gap: 1rem;
  padding: 0.85rem 1.1rem;
}
.bar p {
  min-width: 4.5rem;
  text-align: right;
  white-space: nowrap;
}
</style>
