<script setup lang="ts">
const { rows, error, loading, refresh } = useResourceList(
  authorStore,
  {},
  { include: { books: hasMany(bookStore, "authorId") }, refetchOnReconnect: true },
);
const keyOf = useRowKey(authorStore, "rows");

// Each is sorted by the name that this page first showed, so that a renamed author stays in view.
const firstSeen = new Map<PropertyKey, Author>();
function asFirstSeen(author: Author) {
  if (!firstSeen.has(keyOf(author))) firstSeen.set(keyOf(author), author);
  return firstSeen.get(keyOf(author))!;
}
const authors = computed(() => rows.value.toSorted((a, b) => byName(asFirstSeen(a), asFirstSeen(b))));
</script>

<template>
  <div>
    <PageHeader title="Authors" text="A book has only its author's id. Change a name here, and it changes everywhere.">
      <NewAuthorForm />
    </PageHeader>
    <LoadError v-if="error" title="The authors could not be loaded" :error @retry="refresh" />
    <div v-if="rows.length" class="authors">
      <AuthorCard
        v-for="author in authors"
        :key="keyOf(author)"
        :author
        :books="author.books"
        :complete="!loading && !error"
      />
    </div>
    <LoadingRows v-else-if="loading" />
  </div>
</template>

<style scoped>
.authors {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(17rem, 100%), 1fr));
  gap: 1rem;
}
</style>
