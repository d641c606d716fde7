<script setup lang="ts">
const props = defineProps<{ id: number }>();
const row = useStoreItem(rowStore, "list", () => props.id);
const renders = inject<{ byId: number }>("renders")!;
onUpdated(() => renders.byId++);
onMounted(() => renders.byId++);
</script>

<template>
  <i>{{ row?.price }}</i>
</template>
