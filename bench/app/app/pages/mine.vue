<script setup lang="ts">
const { row: first } = await useResourceItem(notes, 0);
const { rows } = await useResourceList(notes, {}, { include: { folder: belongsTo(folders, "folderId") } });
</script>

<template>
  <h1>{{ first?.text }}</h1>
  <ul>
    <li v-for="note in rows" :key="note.id">{{ note.text }} {{ note.folder?.name }}</li>
  </ul>
</template>
