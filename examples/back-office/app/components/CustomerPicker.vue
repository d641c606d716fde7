<script setup lang="ts">
const id = defineModel<number>();
const search = ref("");

const { rows, loading } = useResourceList(customers, () => ({ query: { q: search.value } }), {
  debounce: 200,
  keepPrevious: true,
});
// The chosen customer need not be among those that the search has found.
const { row: chosen } = useResourceItem(customers, id);
</script>

<template>
  <USelectMenu
    v-model="id"
    v-model:search-term="search"
    :items="mutable(rows)"
    :loading
    value-key="id"
    label-key="name"
    aria-label="Customer"
    ignore-filter
    class="w-full"
  >
    {{ chosen?.name ?? "Choose a customer" }}
  </USelectMenu>
</template>
