<script setup lang="ts">
const id = Number(useRoute().params.id);
const { row } = await useResourceItem(talks, id);
const form = useStoreForm(talks, "update", { initial: row, params: { id }, onSuccess: () => navigateTo("/talks") });
onBeforeRouteLeave(() => !form.submitting.value);
</script>

<template>
  <TalkForm :form />
</template>
