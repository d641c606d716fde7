<script setup lang="ts">
// `/samples/new` creates a row. `/samples/1` patches one, and `/samples/1?action=replace` puts it.
const { params, query } = useRoute();
const isNew = params.id === "new";
const item = isNew ? undefined : await useResourceItem(samples, Number(params.id));
const { values, errors, status, dirty, submit } = isNew
  ? useStoreForm(samples, "create", { blank: true })
  : useStoreForm(samples, query.action === "replace" ? "replace" : "update", {
      initial: item?.row,
      params: { id: Number(params.id) },
    });

const nameOf = (file: File | string) => (file instanceof File ? file.name : file.split("/").pop());
</script>

<template>
  <form novalidate @submit.prevent="submit">
    <fieldset v-for="variant in ['required', 'optional', 'nullable']" :key="variant" :name="variant">
      <input v-model="values[`${variant}_text`]" name="text" />
      <input v-model="values[`${variant}_number`]" name="number" type="number" />
      <input v-model="values[`${variant}_checkbox`]" name="checkbox" type="checkbox" />
      <label v-for="value in ['', 'a', 'b']" :key="value">
        <input v-model="values[`${variant}_radio`]" :name="`${variant}_radio`" type="radio" :value />
      </label>
      <select v-model="values[`${variant}_select`]" name="select">
        <option value="">None</option>
        <option value="0">Zero</option>
        <option value="7">Seven</option>
      </select>
      <select v-model="values[`${variant}_several`]" name="several" multiple>
        <option v-for="value in ['a', 'b', 'c']" :key="value" :value>{{ value }}</option>
      </select>
      <input v-model="dateText(values)[`${variant}_date`]" name="date" type="date" />
      <input
        v-model="dateText(values, 'datetime-local')[`${variant}_datetime`]"
        name="datetime"
        type="datetime-local"
      />
      <input v-model="values[`${variant}_time`]" name="time" type="time" />
      <textarea v-model="values[`${variant}_textarea`]" name="textarea" />
      <input v-bind="fileInput(values, `${variant}_file`)" name="file" />
      <output name="file">{{ nameOf(values[`${variant}_file`] ?? "") }}</output>
      <button type="button" name="remove-file" @click="values[`${variant}_file`] = undefined">Remove</button>
      <input v-bind="fileInput(values, `${variant}_files`)" name="files" multiple />
      <output name="files">{{ values[`${variant}_files`]?.map(nameOf).join() }}</output>
      <button type="button" name="remove-files" @click="values[`${variant}_files`] = []">Remove</button>
    </fieldset>
    <pre id="errors">{{ errors }}</pre>
    <p role="status" :data-dirty="dirty">{{ status }}</p>
    <button>Save</button>
  </form>
</template>
