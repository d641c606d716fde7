<script setup lang="ts">
const emit = defineEmits<{ added: [] }>();
const dialog = useTemplateRef("dialog");
/** Each opening has a form of its own, so a save that outlasts one leaves the next alone. */
const closings = ref(0);

function finish() {
  dialog.value?.close();
  emit("added");
}
</script>

<template>
  <button class="button primary" @click="dialog?.showModal()"><AppIcon name="plus" />New book</button>
  <dialog ref="dialog" class="card modal" aria-labelledby="new-book" @close="closings++">
    <h2 id="new-book" class="heading">New book</h2>
    <NewBookForm :key="closings" @saved="finish" @cancel="dialog?.close()" />
  </dialog>
</template>
