<script setup lang="ts">
defineProps<{ row: { price: number } }>();
const renders = inject<{ byProp: number }>("renders")!;
onUpdated(() => renders.byProp++);
onMounted(() => renders.byProp++);
</script>

<template>
  <b>{{ row.price }}</b>
</template>
