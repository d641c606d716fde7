<script setup lang="ts">
import { errorMessage } from "nuxt-shapestore/runtime";

const { action, rows } = defineProps<{ action: "send" | "pay" | "delete"; rows: { id: number }[] }>();
const selection = defineModel<Record<string, boolean>>("selection", { required: true });
const { execute, progress, loading } = useStoreBulk(invoices, action);
const toast = useToast();

async function run() {
  if (action === "delete" && !confirm("Delete the selected invoices?")) return;
  const { done, failed } = await execute(rows.map(({ id }) => ({ params: { id } })));
  // Another user has signed in, and the outcome is not theirs to see.
  if (failed.some(({ error }) => error.name === "AbortError")) return;
  // The rows that failed stay selected.
  for (const { call } of done) selection.value[call.params.id] = false;
  toast.add({
    color: failed.length ? "error" : "success",
    title: `${done.length} done, ${failed.length} failed`,
    description: failed.map(({ error }) => errorMessage(error)).join(" "),
  });
}
</script>

<template>
  <UButton color="neutral" variant="outline" :disabled="!rows.length" :loading @click="run">
    <template v-if="loading">{{ progress.finished }} of {{ progress.total }}</template>
    <slot v-else />
  </UButton>
</template>
