<script setup lang="ts">
const id = defineModel<number>();
const { rows, error, refresh } = useResourceList(authorStore, {}, { staleTime: 60_000 });
const authors = computed(() => rows.value.toSorted(byName));
</script>

<template>
  <select v-model="id" @focus="error && refresh()">
    <option v-if="error && !rows.length" disabled>The authors could not be loaded.</option>
    <option v-for="author in authors" :key="author.id" :value="author.id">{{ author.name }}</option>
  </select>
</template>
