<script setup lang="ts">
const project = String(useRoute().params.project);
</script>

<template>
  <main>
    <TicketList :project />
    <NuxtPage :project />
  </main>
</template>
