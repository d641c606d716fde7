<script setup lang="ts">
import { tickets } from "~/stores/api";

const params = { project: "shop", id: String(useRoute().params.slug) };
const { row } = await useResourceItem(tickets, params.id, { params });
const { values, errors, submit } = useStoreForm(tickets, "update", {
  initial: row,
  params,
  onSuccess: () => navigateTo("/"),
});
</script>

<template>
  <form @submit.prevent="submit">
    <label>Title <input v-model="values.title" /></label>
    <label>Slug <input v-model="values.slug" /></label>
    <p role="alert">{{ errors.title ?? errors.slug ?? errors.$form }}</p>
    <button>Save</button>
  </form>
</template>
