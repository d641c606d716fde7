<script setup lang="ts">
const id = String(useRoute().params.id);
const item = id === "new" ? undefined : await useResourceItem(albums, id);
const { values, errors, status, progress, submit, abort } = item
  ? useStoreForm(albums, "update", { initial: item.row, params: { id } })
  : useStoreForm(albums, "create");
</script>

<template>
  <form @submit.prevent="submit">
    <label>Title <input v-model="values.title" /></label>
    <label>Notes <textarea v-model="values.notes" /></label>
    <label v-for="tag in ['city', 'sea']" :key="tag">
      <input v-model="values.tags" type="checkbox" :value="tag" /> {{ tag }}
    </label>
    <label v-if="values.place">Place <input v-model="values.place.name" /></label>
    <label>Cover <input v-bind="fileInput(values, 'cover')" /></label>
    <label>Photos <input v-bind="fileInput(values, 'photos')" multiple /></label>
    <progress v-if="progress !== null" :value="progress" />
    <pre id="errors">{{ errors }}</pre>
    <p role="status">{{ status }}</p>
    <button>Save</button>
    <button type="button" @click="abort">Cancel</button>
  </form>
</template>
