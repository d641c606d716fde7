<script setup lang="ts">
import { bookStore } from "./books";

const { execute: load, error } = useStoreAction(bookStore, "list");
const { execute: remove } = useStoreAction(bookStore, "delete");
const { data: books } = useStoreView(bookStore, "books");
await load();
</script>

<template>
  <p v-if="error" role="alert">The books could not be loaded ({{ error.status }}).</p>
  <ul v-else>
    <li v-for="book in books" :key="book.id">
      <span>{{ book.title }}</span>
      <button @click="remove({ params: { id: book.id } })">Delete</button>
    </li>
  </ul>
</template>
