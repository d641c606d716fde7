<script setup lang="ts">
useHead({ title: "Settings" });
await useStoreQuery(settings, "load");
const form = useStoreForm(settings, "save", { initial: settings.view.current });
useAutosave(form, { debounce: 500 });
const { values, errors, dirty } = form;
</script>

<template>
  <form class="max-w-md space-y-4" @submit.prevent>
    <h1 class="text-2xl font-semibold">Settings</h1>
    <UFormField label="Organisation" :error="errors.name">
      <UInput v-model="values.name" class="w-full" />
    </UFormField>
    <UFormField label="Days to pay" :error="errors.paymentDays">
      <UInput v-model="values.paymentDays" type="number" />
    </UFormField>
    <UFormField label="Invoice footer" :error="errors.footer">
      <UTextarea v-model="values.footer" class="w-full" />
    </UFormField>
    <UAlert v-if="errors.$form" role="alert" color="error" variant="subtle" :title="errors.$form" />
    <p role="status" class="text-sm text-muted">{{ dirty ? "Not saved yet" : "All changes are saved" }}</p>
  </form>
</template>
