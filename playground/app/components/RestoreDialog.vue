<script setup lang="ts">
const { execute, loading } = useStoreAction(bookStore, "restore");
const dialog = useTemplateRef("dialog");

function restore() {
  dialog.value?.close();
  execute().then(() => notify("The samples are back."), reportAs("Nothing was restored."));
}
</script>

<template>
  <button class="button" :aria-disabled="loading" @click="loading || dialog?.showModal()">Restore the samples</button>
  <dialog ref="dialog" class="card modal" aria-labelledby="restore" aria-describedby="restore-text">
    <h2 id="restore" class="heading">Restore the samples?</h2>
    <p id="restore-text">Your books, authors, covers and sales in this shop will be lost. This cannot be undone.</p>
    <div class="actions">
      <button class="button" @click="firstClick($event, () => dialog?.close())">Cancel</button>
      <button class="button primary" @click="firstClick($event, restore)">Restore</button>
    </div>
  </dialog>
</template>

<style scoped>
p {
  margin-bottom: 1.2rem;
}
</style>
