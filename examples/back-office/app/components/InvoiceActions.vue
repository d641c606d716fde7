<script setup lang="ts">
import { errorMessage } from "nuxt-shapestore/runtime";

const { invoice } = defineProps<{ invoice: Pick<Invoice, "id" | "status"> }>();
const toast = useToast();

async function run(name: "send" | "pay" | "duplicate") {
  try {
    const { rows: answered } = await invoices.action[name]({ params: { id: invoice.id } });
    if (name === "duplicate") await navigateTo(`/invoices/${answered.id}`);
  } catch (error) {
    toast.add({ color: "error", title: errorMessage(error) });
  }
}
</script>

<template>
  <div class="flex justify-end gap-2">
    <UButton v-if="invoice.status === 'draft'" size="sm" variant="soft" loading-auto @click="run('send')">Send</UButton>
    <UButton v-if="invoice.status === 'sent'" size="sm" variant="soft" loading-auto @click="run('pay')">
      Mark paid
    </UButton>
    <UButton size="sm" color="neutral" variant="soft" loading-auto @click="run('duplicate')">Duplicate</UButton>
  </div>
</template>
