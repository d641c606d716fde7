<script setup lang="ts">
const { data: rows } = useStoreView(rowStore, "rows");
await useStoreAction(rowStore, "list").execute();
</script>

<template>
  <RowList :rows="rows" />
</template>
