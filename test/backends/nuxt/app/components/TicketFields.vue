<script setup lang="ts">
interface Values {
  title?: string;
  slug?: string;
  status?: string;
  description?: string;
  labels?: unknown[];
}

defineProps<{ errors: Partial<Record<keyof Values | "$form", string>> }>();
const values = defineModel<Values>({ required: true });
const { rows: labels } = useResourceList(useBackend().labels);
</script>

<template>
  <label>Title <input v-model="values.title" aria-describedby="title-error" /></label>
  <p id="title-error" class="error">{{ errors.title }}</p>
  <label>Slug <input v-model="values.slug" aria-describedby="slug-error" /></label>
  <p id="slug-error" class="error">{{ errors.slug }}</p>
  <label>
    Status
    <select v-model="values.status">
      <option>open</option>
      <option>closed</option>
    </select>
  </label>
  <label>Description <input v-model="values.description" /></label>
  <fieldset>
    <legend>Labels</legend>
    <label v-for="label in labels" :key="label.id"
      ><input v-model="values.labels" type="checkbox" :value="label.id" /> {{ label.name }}</label
    >
  </fieldset>
  <p id="form-error" class="error">{{ errors.$form }}</p>
</template>
