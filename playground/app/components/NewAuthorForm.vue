<script setup lang="ts">
const { values, errors, submitting, submit, reset } = useStoreForm(authorStore, "create", {
  onSuccess({ name }) {
    notify(`Added ${name}.`);
    reset();
  },
});
</script>

<template>
  <form novalidate @submit.prevent="submit">
    <FormField v-slot="{ control }" label="New author" :error="errors.name ?? errors.$form">
      <div>
        <input v-model.trim="values.name" v-bind="control" />
        <button class="button primary" :aria-disabled="submitting"><AppIcon name="plus" />Add</button>
      </div>
    </FormField>
  </form>
</template>

<style scoped>
form {
  margin-bottom: -1.2rem;
}
div > div {
  display: flex;
  gap: 0.5rem;
}
</style>
