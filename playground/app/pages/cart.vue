<script setup lang="ts">
const { data: count } = useStoreView(cartStore, "count");
const { undo, redo, canUndo, canRedo } = useStoreHistory(cartStore);
</script>

<template>
  <div>
    <PageHeader title="Cart" text="Kept in this browser. Reload, or open a second tab, and it is still here.">
      <button class="button" :aria-disabled="!canUndo" @click="undo"><AppIcon name="undo" />Undo</button>
      <button class="button" :aria-disabled="!canRedo" @click="redo"><AppIcon name="redo" />Redo</button>
    </PageHeader>
    <div class="columns">
      <div class="lists">
        <EmptyState v-if="!count" class="card" title="The cart is empty" text="Add books from the catalogue.">
          <NuxtLink class="button" to="/">Browse the books</NuxtLink>
        </EmptyState>
        <CartLines title="To sell now" list="lines" />
        <CartLines title="Saved for later" list="saved" />
      </div>
      <CartSummary class="summary" />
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
