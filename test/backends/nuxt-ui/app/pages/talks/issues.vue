<script setup lang="ts">
// The other way to show the server's errors: through the list that `UForm` keeps.
const { values, schema, issues, submit } = useStoreForm(talks, "create", { initial: { day: new Date("2027-03-01") } });
const element = useTemplateRef("element");
watch(issues, (current) => element.value?.setErrors(current));
</script>

<template>
  <UForm ref="element" :schema :state="values" @submit="submit">
    <UFormField label="Title" name="title">
      <UInput v-model="values.title" />
    </UFormField>
    <UButton type="submit">Save</UButton>
  </UForm>
</template>
