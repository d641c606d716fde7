<script setup lang="ts">
// The same page, in an app that defines 50 more stores.
provide("stores", unusedStores);
const { data: rows } = useStoreView(rowStore, "rows");
await useStoreAction(rowStore, "list").execute();
</script>

<template>
  <RowList :rows="rows" />
</template>
