<script setup lang="ts">
const { row: first } = await useResourceItem(notes, 0);
const { rows } = await useResourceList(notes);
</script>

<template>
  <h1>{{ first?.text }}</h1>
  <ul>
    <li v-for="note in rows" :key="note.id">{{ note.text }}</li>
  </ul>
</template>
