<script setup lang="ts">
// 1,000 rows twice: as props, and each by `useStoreItem`. Every render of a row is counted.
const query = { count: 1000 };
const { data: rows } = useStoreView(rowStore, "rows");
const { execute } = useStoreAction(rowStore, "list");
const renders = { byProp: 0, byId: 0 };
provide("renders", renders);

async function count(work: () => unknown) {
  Object.assign(renders, { byProp: 0, byId: 0 });
  await work();
  await nextTick();
  return { ...renders };
}
const refetch = () => count(() => execute({ query }));
const patch = () => count(() => rowStore.model.list.patch({ id: 500, price: 777 }));
onMounted(() => Object.assign(window, { refetch, patch }));
await execute({ query });
</script>

<template>
  <p v-for="row in rows" :key="row.id"><RowByProp :row="row" /><RowById :id="row.id" /></p>
</template>
