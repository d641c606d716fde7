<script setup lang="ts">
defineProps<{ project: string }>();
</script>

<template>
  <article>Pick a ticket.</article>
</template>
