<script setup lang="ts">
import type { UseStoreForm } from "nuxt-shapestore/runtime";

const { form } = defineProps<{ form: Pick<UseStoreForm<object, unknown>, "conflicts" | "resolve"> }>();
const { conflicts, resolve } = form;
</script>

<template>
  <UAlert
    v-for="{ path, mine, theirs } in conflicts"
    :key="path"
    role="alert"
    color="neutral"
    variant="subtle"
    :title="`Someone else has changed “${path}”`"
    :actions="[
      { label: 'Keep mine', color: 'neutral', onClick: () => resolve('mine', path) },
      { label: 'Take theirs', color: 'neutral', variant: 'outline', onClick: () => resolve('theirs', path) },
    ]"
  >
    <template #description>Theirs: {{ theirs ?? "removed" }}. Yours: {{ mine ?? "removed" }}.</template>
  </UAlert>
</template>
