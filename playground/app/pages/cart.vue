<script setup lang="ts">
const { data: count } = useStoreView(cartStore, "count");
const { lines, error, refresh } = useCartLines("lines");
const { lines: saved } = useCartLines("saved");
const { undo, redo, canUndo, canRedo } = useStoreHistory(cartStore);
</script>

<template>
  <div>
    <PageHeader
      title="Cart"
      text="Kept in this browser, over a reload and in every tab, until the visitor is switched."
    >
      <button class="button" :aria-disabled="!canUndo" @click="undo"><AppIcon name="undo" />Undo</button>
      <button class="button" :aria-disabled="!canRedo" @click="redo"><AppIcon name="redo" />Redo</button>
    </PageHeader>
    <LoadError v-if="error" title="The current prices could not be loaded" :error @retry="refresh" />
    <div class="columns">
      <div class="lists">
        <EmptyState v-if="!count" class="card" title="The cart is empty" text="Add books from the catalogue.">
          <NuxtLink class="button" to="/">Browse the books</NuxtLink>
        </EmptyState>
        <CartLines title="To sell now" list="lines" :lines />
        <CartLines title="Saved for later" list="saved" :lines="saved" />
      </div>
      <CartSummary class="summary" :lines />
    </div>
  </div>
</template>

<style scoped>
.columns {
  display: flex;
  flex-wrap: wrap;
  align-items: start;
  gap: 1rem;
}
.lists {
  display: grid;
  flex: 99 1 36rem;
  gap: 1rem;
}
.summary {
  flex: 1 1 16rem;
}
</style>
