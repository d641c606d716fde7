<script setup lang="ts">
import type { UseStoreForm } from "nuxt-shapestore/runtime";

const { form } = defineProps<{ form: UseStoreForm<Partial<Omit<Talk, "id">>, unknown> }>();
const { values, schema, errors, submit } = form;
</script>

<template>
  <UForm :schema :state="values" @submit="submit" @error="submit">
    <UFormField label="Title" name="title" :error="errors.title">
      <UInput v-model="values.title" />
    </UFormField>
    <UFormField label="Level" name="level" :error="errors.level">
      <USelect v-model="values.level" :items="talkShape.shape.level.options" />
    </UFormField>
    <UFormField label="Seats" name="seats" :error="errors.seats">
      <UInputNumber v-model="values.seats" />
    </UFormField>
    <UFormField label="Day" name="day" :error="errors.day">
      <UInput v-model="dateText(values).day" type="date" />
    </UFormField>
    <UAlert v-if="errors.$form" color="error" :title="errors.$form" />
    <UButton type="submit" loading-auto>Save</UButton>
  </UForm>
</template>
