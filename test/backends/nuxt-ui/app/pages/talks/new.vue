<script setup lang="ts">
const form = useStoreForm(talks, "create", { blank: true, onSuccess: ({ id }) => navigateTo(`/talks/${id}`) });
</script>

<template>
  <TalkForm :form />
</template>
