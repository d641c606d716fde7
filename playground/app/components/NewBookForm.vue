<script setup lang="ts">
defineEmits<{ saved: []; cancel: [] }>();
const form = useStoreForm(bookStore, "create", {
  blank: true,
  initial: { year: 1900, shelf: "Novels", price: 8, stock: 1 },
  onSuccess: ({ title }) => notify(`Added ${title}.`),
});

// A request that has left cannot be taken back, so the page tells how it ends.
onBeforeUnmount(async () => {
  if (!form.submitting.value) return;
  const { title } = form.values;
  notify(`${title} was already sent, and is still being saved.`);
  // During a save, this only waits for it.
  await form.submit();
  if (form.error.value) reportAs(`${title} was not added.`)(form.error.value);
});
</script>

<template>
  <BookForm :form action="Add the book" @saved="$emit('saved')">
    <button type="button" class="button" @click="$emit('cancel')">Cancel</button>
  </BookForm>
</template>
