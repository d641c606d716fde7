<script setup lang="ts">
const { projects, keyOf } = useBackend();
const { rows } = await useResourceList(projects);
</script>

<template>
  <nav>
    <NuxtLink v-for="project in rows" :key="keyOf(project)" :to="`/projects/${keyOf(project)}`">{{
      project.name
    }}</NuxtLink>
  </nav>
  <NuxtPage />
</template>
