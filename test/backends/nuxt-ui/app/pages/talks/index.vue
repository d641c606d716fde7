<script setup lang="ts">
import type { TableColumn } from "@nuxt/ui";

const page = ref(1);
const { rows, total, loading } = await useResourceList(talks, () => ({ query: { page: page.value } }));
const columns: TableColumn<Talk>[] = [{ accessorKey: "title" }, { accessorKey: "level" }, { accessorKey: "seats" }];
</script>

<template>
  <div>
    <UButton to="/talks/new">New talk</UButton>
    <UTable :data="mutable(rows)" :columns :loading>
      <template #title-cell="{ row }">
        <ULink :to="`/talks/${row.original.id}`">{{ row.original.title }}</ULink>
      </template>
    </UTable>
    <UPagination v-model:page="page" :total :items-per-page="5" />
  </div>
</template>
