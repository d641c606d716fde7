<script setup lang="ts">
const event = useRequestEvent();
if (event) setResponseStatus(event, 404);
useHead({ title: "Page not found" });
</script>

<template>
  <EmptyState level="h1" title="Page not found" text="The books are still where you left them.">
    <NuxtLink class="button" to="/">Back to the catalogue</NuxtLink>
  </EmptyState>
</template>
