<script setup lang="ts">
import type { TableColumn } from "@nuxt/ui";

const { rows, total, page, pageSize, loading } = await useResourceTable(talks);
const columns: TableColumn<Talk>[] = [{ accessorKey: "title" }, { accessorKey: "level" }, { accessorKey: "seats" }];
</script>

<template>
  <div>
    <UButton to="/talks/new">New talk</UButton>
    <UTable :data="rows" :columns :loading>
      <template #title-cell="{ row }">
        <ULink :to="`/talks/${row.original.id}`">{{ row.original.title }}</ULink>
      </template>
    </UTable>
    <UPagination v-model:page="page" :total :items-per-page="pageSize" />
  </div>
</template>
