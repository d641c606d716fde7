<script setup lang="ts">
const form = useStoreForm(talks, "create", { blank: true, onSuccess: ({ id }) => navigateTo(`/talks/${id}`) });
onBeforeRouteLeave(() => !form.submitting.value);
</script>

<template>
  <TalkForm :form />
</template>
