<script setup lang="ts">
const id = Number(useRoute().params.id);
const { row, error } = await useResourceItem(invoices, id);
const form = useStoreForm(invoices, "update", { initial: row, params: { id } });
useLeaveGuard(form);
useHead({ title: () => `Invoice ${row.value?.number ?? ""}` });
</script>

<template>
  <div class="space-y-4">
    <template v-if="row">
      <div class="flex flex-wrap items-center gap-4">
        <h1 class="text-2xl font-semibold">Invoice {{ row.number }}</h1>
        <InvoiceStatus :status="row.status" />
        <span class="grow text-lg">{{ euros(row.total) }}</span>
        <InvoiceActions v-if="!form.dirty.value" :invoice="row" />
      </div>
      <InvoiceForm :form />
    </template>
    <UAlert
      v-else-if="error"
      role="alert"
      color="error"
      variant="subtle"
      :title="error.status === 404 ? 'This invoice does not exist.' : 'The invoice could not be loaded.'"
    />
  </div>
</template>
