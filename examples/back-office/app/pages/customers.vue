<script setup lang="ts">
useHead({ title: "Customers" });
const { rows, total, filters, sorting, page, pageSize, loading } = await useResourceTable(customers, {
  filters: customerFilters,
  sortable: ["name"],
});
const { values, errors, submitting, submit, reset } = useStoreForm(customers, "create", {
  onSuccess() {
    reset();
  },
});

const columns = [{ accessorKey: "name" }, { accessorKey: "email", header: "Email" }];
</script>

<template>
  <div class="space-y-4">
    <h1 class="text-2xl font-semibold">Customers</h1>
    <UInput v-model="filters.q" type="search" aria-label="Search" placeholder="Search" />
    <UTable v-model:sorting="sorting" :data="rows" :columns :sorting-options="{ manualSorting: true }" :loading>
      <template #name-header="{ column }"><SortButton :column>Name</SortButton></template>
    </UTable>
    <UPagination v-model:page="page" :total :items-per-page="pageSize" />

    <h2 class="text-lg font-semibold">New customer</h2>
    <form class="flex flex-wrap items-start gap-4" novalidate @submit.prevent="submit">
      <UFormField label="Name" :error="errors.name">
        <UInput v-model="values.name" />
      </UFormField>
      <UFormField label="Email" :error="errors.email">
        <UInput v-model.nullable="values.email" type="email" />
      </UFormField>
      <UButton type="submit" :loading="submitting" class="mt-6">Add</UButton>
    </form>
    <UAlert v-if="errors.$form" role="alert" color="error" variant="subtle" :title="errors.$form" />
  </div>
</template>
