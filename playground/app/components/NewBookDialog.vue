<script setup lang="ts">
const emit = defineEmits<{ added: [] }>();
const form = useStoreForm(bookStore, "create", {
  blank: true,
  initial: { year: 1900, shelf: "Novels", price: 8, stock: 1 },
});
const dialog = useTemplateRef("dialog");

function finish({ title }: Book) {
  dialog.value?.close();
  notify(`Added ${title}.`);
  emit("added");
}
</script>

<template>
  <button class="button primary" @click="dialog?.showModal()"><AppIcon name="plus" />New book</button>
  <dialog ref="dialog" class="card" aria-labelledby="new-book" @close="form.reset">
    <h2 id="new-book" class="heading">New book</h2>
    <BookForm :form action="Add the book" @saved="finish">
      <button type="button" class="button" @click="dialog?.close()">Cancel</button>
    </BookForm>
  </dialog>
</template>

<style scoped>
dialog {
  width: 30rem;
  max-width: calc(100vw - 2rem);
  padding: 1.5rem;
  color: inherit;
}
dialog::backdrop {
  background: rgb(23 48 42 / 55%);
}
h2 {
  margin-bottom: 1rem;
}
</style>
