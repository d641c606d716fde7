<script setup lang="ts">
import type { UseStoreForm } from "nuxt-shapestore/runtime";

const { form } = defineProps<{ form: UseStoreForm<Partial<InvoiceFields>, unknown> }>();
const { values, errors, dirty, submitting, submit, rowsOf } = form;
const lines = rowsOf("lines");
</script>

<template>
  <form class="space-y-4" novalidate @submit.prevent="submit">
    <div class="grid gap-4 sm:grid-cols-3">
      <UFormField label="Customer" :error="errors.customerId">
        <CustomerPicker v-model="values.customerId" />
      </UFormField>
      <UFormField label="Due on" :error="errors.dueOn">
        <UInput v-model="dateText(values).dueOn" type="date" class="w-full" />
      </UFormField>
      <UFormField label="Tags" :error="errors.tags">
        <UInputTags v-model="values.tags" :max="10" :max-length="30" class="w-full" />
      </UFormField>
    </div>

    <fieldset v-for="(line, index) in values.lines" :key="lines.key(line)" class="flex flex-wrap items-start gap-4">
      <legend class="sr-only">Line {{ index + 1 }}</legend>
      <UFormField label="Description" :error="errors[`lines.${index}.text`]" class="grow">
        <UInput v-model="line.text" class="w-full" />
      </UFormField>
      <UFormField label="Count" :error="errors[`lines.${index}.count`]" class="w-24">
        <UInput v-model="line.count" type="number" />
      </UFormField>
      <UFormField label="Price" :error="errors[`lines.${index}.price`]" class="w-32">
        <UInput v-model="line.price" type="number" step="0.01" />
      </UFormField>
      <UButton color="neutral" variant="ghost" class="mt-6" @click="lines.remove(index)">Remove</UButton>
    </fieldset>
    <UFormField :error="errors.lines">
      <UButton color="neutral" variant="outline" @click="lines.add({ count: 1 })">Add a line</UButton>
    </UFormField>

    <UFormField label="Note" :error="errors.note">
      <UTextarea v-model="values.note" class="w-full" />
    </UFormField>

    <FormConflicts :form />
    <UAlert v-if="errors.$form" role="alert" color="error" variant="subtle" :title="errors.$form" />
    <div class="flex items-center gap-4">
      <UButton type="submit" :loading="submitting">Save</UButton>
      <span role="status" class="text-sm text-muted">{{ dirty ? "Unsaved changes" : "" }}</span>
    </div>
  </form>
</template>
