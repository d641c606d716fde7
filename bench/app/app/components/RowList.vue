<script setup lang="ts">
defineProps<{ rows?: readonly { id: number; title: string; price: number }[] }>();
</script>

<template>
  <ul>
    <li v-for="row in rows" :key="row.id">{{ row.title }} {{ row.price }}</li>
  </ul>
</template>
