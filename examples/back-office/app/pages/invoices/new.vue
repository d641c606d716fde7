<script setup lang="ts">
useHead({ title: "New invoice" });
const form = useStoreForm(invoices, "create", {
  blank: true,
  initial: { lines: [{ text: "", count: 1, price: 0 }] },
  onSuccess: ({ id }) => navigateTo(`/invoices/${id}`, { replace: true }),
});
useLeaveGuard(form);
</script>

<template>
  <div class="space-y-4">
    <h1 class="text-2xl font-semibold">New invoice</h1>
    <InvoiceForm :form />
  </div>
</template>
