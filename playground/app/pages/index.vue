<script setup lang="ts">
import { z } from "zod";

// The search and the page live in the URL, so the server renders them and the back button keeps them.
// Not awaited: the server still waits for the rows, and the browser shows the page while they load.
const { rows, total, filters, page, pageCount, isPrevious, loading, error, refresh } = useResourceTable(bookStore, {
  filters: z.object({ q: z.string().default("") }),
  include: { author: belongsTo(authorStore, "authorId") },
  debounce: 150,
  refetchOnReconnect: true,
});
/** The last page's rows stay while the next loads. If that fails, they must not pass for it. */
const isMissing = computed(() => !!error.value && (isPrevious.value || !rows.value.length));

function showAll() {
  filters.q = "";
  page.value = 1;
}
</script>

<template>
  <div>
    <PageHeader title="Catalogue" text="Edits show at once, in a second window too. Go offline, and they wait.">
      <RestoreDialog />
      <NewBookDialog @added="showAll" />
    </PageHeader>
    <LoadError v-if="error" title="The books could not be loaded" :error @retry="refresh" />

    <div class="card list">
      <div class="bar">
        <SearchBox v-model="filters.q" />
        <p class="muted" aria-live="polite">{{ loading ? "Loading…" : error ? "" : counted(total, "title") }}</p>
      </div>
      <template v-if="isMissing">
        <EmptyState
          v-if="!loading"
          title="Nothing to show"
          :text="`This ${filters.q ? 'search' : 'page'} has not loaded.`"
        />
        <LoadingRows v-else />
        <PageSwitch v-model="page" />
      </template>
      <template v-else-if="rows.length">
        <BookTable :books="rows" :class="{ previous: isPrevious }" :aria-busy="isPrevious" />
        <PageSwitch v-model="page" :pages="pageCount" />
      </template>
      <LoadingRows v-else-if="loading" />
      <EmptyState v-else-if="filters.q" title="No books found" text="Try another title or author.">
        <button class="button" @click="showAll">Show all books</button>
      </EmptyState>
      <EmptyState v-else title="No books yet" text="Add one, or restore the samples." />
    </div>
  </div>
</template>

<style scoped>
.list {
  container-type: inline-size;
}
.previous {
  opacity: 0.5;
  transition: opacity 0.2s 0.15s;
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
