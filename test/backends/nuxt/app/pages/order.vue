<script setup lang="ts">
const { values, errors, status, submit, rowsOf } = useStoreForm(orders, "create", { blank: true });
const lines = rowsOf("lines");
</script>

<template>
  <form novalidate @submit.prevent="submit">
    <label>Zip code <input v-model="values.address.zipCode" /></label>
    <p id="zip-error">{{ errors["address.zipCode"] }}</p>
    <fieldset v-for="(line, index) in values.lines" :key="lines.key(line)">
      <label>Title <input v-model="line.title" /></label>
      <label>Count <input v-model="line.count" type="number" /></label>
      <p>{{ errors[`lines.${index}.count`] }}</p>
      <button type="button" @click="lines.move(index, index - 1)">Up</button>
      <button type="button" @click="lines.remove(index)">Remove</button>
    </fieldset>
    <button type="button" @click="lines.add()">Add</button>
    <label>Receipt <input v-bind="fileInput(values, 'receipt')" /></label>
    <p role="status">{{ status }}</p>
    <button>Save</button>
  </form>
</template>
