<script setup lang="ts">
useHead({ title: "Invoices" });
const { rows, total, meta, filters, sorting, page, pageSize, selection, selected, rowId, isPrevious, loading, error } =
  await useResourceTable(invoices, {
    filters: invoiceFilters,
    sortable: ["number", "dueOn", "total"],
    include: { customer: belongsTo(customers, "customerId") },
  });

const columns = [
  { id: "select" },
  { accessorKey: "number" },
  { id: "customer", header: "Customer" },
  { id: "status", header: "Status" },
  { accessorKey: "dueOn" },
  { accessorKey: "total", meta: { class: { th: "text-right", td: "text-right tabular-nums" } } },
  { id: "actions" },
];
</script>

<template>
  <div class="space-y-4">
    <div class="flex items-center justify-between">
      <h1 class="text-2xl font-semibold">Invoices</h1>
      <UButton to="/invoices/new">New invoice</UButton>
    </div>

    <div class="flex flex-wrap items-center gap-2">
      <UInput v-model="filters.q" type="search" aria-label="Search" placeholder="Number, customer or tag" />
      <USelectMenu
        v-model="filters.status"
        :items="invoiceShape.shape.status.options"
        :search-input="false"
        aria-label="Status"
        placeholder="Any status"
        clear
        class="w-36"
      />
      <span class="grow text-right text-sm text-muted">{{ selected.length }} selected</span>
      <BulkButton v-model:selection="selection" :rows="selected" action="send">Send selected</BulkButton>
      <BulkButton v-model:selection="selection" :rows="selected" action="pay">Mark selected paid</BulkButton>
      <BulkButton v-model:selection="selection" :rows="selected" action="delete">Delete selected</BulkButton>
    </div>

    <UAlert
      v-if="error"
      role="alert"
      color="error"
      variant="subtle"
      :title="
        isPrevious
          ? 'Loading failed. These rows are from before your last change.'
          : 'The invoices could not be loaded.'
      "
    />

    <UTable
      v-model:sorting="sorting"
      v-model:row-selection="selection"
      :data="rows"
      :columns
      :get-row-id="rowId"
      :sorting-options="{ manualSorting: true }"
      :loading
      :class="{ 'opacity-50': isPrevious }"
      :ui="{ td: 'py-2' }"
      empty="No invoice fits."
    >
      <template #select-header="{ table }">
        <UCheckbox
          :model-value="table.getIsAllPageRowsSelected()"
          aria-label="Select this page"
          @update:model-value="table.toggleAllPageRowsSelected()"
        />
      </template>
      <template #number-header="{ column }"><SortButton :column>Number</SortButton></template>
      <template #dueOn-header="{ column }"><SortButton :column>Due on</SortButton></template>
      <template #total-header="{ column }"><SortButton :column>Total</SortButton></template>
      <template #actions-header><span class="sr-only">Actions</span></template>

      <template #select-cell="{ row }">
        <UCheckbox v-model="selection[row.id]" :aria-label="`Select ${row.original.number}`" />
      </template>
      <template #number-cell="{ row: { original } }">
        <ULink
          :to="`/invoices/${original.id}`"
          class="text-primary"
          @pointerenter="prefetchResourceItem(invoices, original.id)"
        >
          {{ original.number }}
        </ULink>
      </template>
      <template #customer-cell="{ row: { original } }">
        {{ original.customer?.name }}
        <UBadge v-for="tag in original.tags" :key="tag" :label="tag" color="neutral" variant="soft" class="ml-1" />
      </template>
      <template #status-cell="{ row }"><InvoiceStatus :status="row.original.status" /></template>
      <template #dueOn-cell="{ row }">{{ day(row.original.dueOn) }}</template>
      <template #total-cell="{ row }">{{ euros(row.original.total) }}</template>
      <template #actions-cell="{ row }"><InvoiceActions :invoice="row.original" /></template>
    </UTable>

    <div class="flex flex-wrap items-center gap-4">
      <p role="status" class="grow text-sm">{{ total }} invoices, {{ euros(meta?.sum ?? 0) }} in all</p>
      <USelect v-model="pageSize" :items="[10, 25, 50]" aria-label="Rows per page" />
      <UPagination v-model:page="page" :total :items-per-page="pageSize" />
    </div>
  </div>
</template>
