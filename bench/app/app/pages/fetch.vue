<script setup lang="ts">
const { data: rows } = await useFetch("/api/rows");
</script>

<template>
  <RowList :rows="rows" />
</template>
