<script setup lang="ts">
const cards = useRoute().params.via === "stream" ? streamCards : socketCards;
const status = useRealtimeStatus(cards);
const { rows } = await useResourceList(cards);
const title = ref("");
</script>

<template>
  <main>
    <p role="status">{{ status }}</p>
    <label>Title <input v-model="title" /></label>
    <button @click="cards.action.create({ body: { title } })">Add</button>
    <button @click="resetAllStores()">Sign out</button>
    <ul>
      <li v-for="{ id, title: text } in rows" :key="id">
        <span>{{ text }}</span>
        <button :aria-label="`Rename ${text}`" @click="cards.action.update({ params: { id }, body: { title } })">
          Rename
        </button>
        <button :aria-label="`Delete ${text}`" @click="cards.action.delete({ params: { id } })">Delete</button>
      </li>
    </ul>
  </main>
</template>
