<script setup lang="ts">
const { author } = defineProps<{ author: Author; books: readonly Book[]; complete: boolean }>();
const { values, errors, dirty, submit, reset } = useStoreForm(authorStore, "update", {
  initial: () => author,
  params: () => ({ id: author.id }),
});
const problem = computed(() => errors.value.name ?? errors.value.$form);
const problemId = useId();
</script>

<template>
  <section class="card" :aria-label="author.name">
    <form novalidate @submit.prevent="submit">
      <input
        v-model.trim="values.name"
        class="input"
        :aria-label="`Name of ${author.name}`"
        :aria-invalid="!!problem"
        :aria-describedby="problem && problemId"
        @keydown.esc="reset"
      />
      <button v-if="dirty" class="button primary">Save</button>
    </form>
    <p v-if="problem" :id="problemId" class="problem" role="alert">{{ problem }}</p>
    <ul v-if="books.length">
      <li v-for="book in books" :key="book.id">
        <BookCover :book />
        <NuxtLink :to="`/books/${book.id}`">{{ book.title }}</NuxtLink>
        <small class="muted">{{ book.year }}</small>
      </li>
    </ul>
    <p v-else class="muted">{{ complete ? "No books yet." : "No books have loaded." }}</p>
  </section>
</template>

<style scoped>
section,
ul {
  display: grid;
  align-content: start;
  gap: 0.6rem;
}
section {
  padding: 1rem;
}
form,
li {
  display: flex;
  align-items: center;
  gap: 0.7rem;
}
input {
  font: 700 1.1rem var(--serif);
}
input[aria-invalid="false"] {
  border-color: var(--line);
}
a {
  flex: 1;
  text-decoration: none;
}
a:hover {
  text-decoration: underline;
}
.problem {
  color: var(--danger);
  font-size: 0.8rem;
}
</style>
