<script setup lang="ts">
useHead({ title: "Dashboard" });
const { figures } = summary.view;
const { error } = useStoreQuery(summary, "load");
const { rows } = await useResourceList(
  invoices,
  { query: { status: "sent", sort: "dueOn", size: 5 } },
  { include: { customer: belongsTo(customers, "customerId") } },
);

const labels = { draft: "Drafts", sent: "Waiting for payment", paid: "Paid" };
</script>

<template>
  <div class="space-y-6">
    <h1 class="text-2xl font-semibold">Dashboard</h1>
    <UAlert v-if="error" role="alert" color="error" variant="subtle" title="The figures could not be loaded." />
    <div v-else class="grid gap-4 sm:grid-cols-3">
      <UCard v-for="({ count, sum }, status) in figures" :key="status" role="group" :aria-label="labels[status]">
        <ULink :to="`/invoices?status=${status}`">{{ labels[status] }} ({{ count }})</ULink>
        <p class="text-2xl font-semibold">{{ euros(sum) }}</p>
      </UCard>
    </div>

    <h2 class="text-lg font-semibold">Due first</h2>
    <ul class="divide-y divide-default">
      <li v-for="invoice in rows" :key="invoice.id" class="flex flex-wrap items-center gap-4 py-2">
        <ULink :to="`/invoices/${invoice.id}`" class="text-primary">{{ invoice.number }}</ULink>
        <span class="grow">{{ invoice.customer?.name }}</span>
        <span class="text-muted">{{ day(invoice.dueOn) }}</span>
        <span class="w-24 text-right">{{ euros(invoice.total) }}</span>
        <InvoiceActions :invoice />
      </li>
    </ul>
  </div>
</template>
