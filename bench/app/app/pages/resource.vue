<script setup lang="ts">
const { rows } = await useResourceList(rowResource);
</script>

<template>
  <RowList :rows="rows" />
</template>
