<script setup lang="ts">
const { project } = defineProps<{ project: string }>();
const route = useRoute();
const { tickets, keyOf, parentParams, listInput } = useBackend();

const filter = computed(() => route.query as { status?: string; search?: string; page?: string });
const page = computed(() => Number(filter.value.page ?? 1));
const { rows, total, hasMore, loadMore, loading, error } = await useResourceList(tickets, () =>
  listInput(project, filter.value),
);
const { execute: remove, error: removeError } = useStoreAction(tickets, "delete");

function filterBy(name: string, event: Event) {
  const { value } = event.target as HTMLInputElement;
  return navigateTo({ query: { ...route.query, [name]: value || undefined, page: undefined } });
}
</script>

<template>
  <section aria-label="Tickets" :aria-busy="loading">
    <h1>{{ total }} tickets</h1>
    <p>
      <input
        type="search"
        aria-label="Search"
        placeholder="Search"
        :value="filter.search"
        @change="filterBy('search', $event)"
      />
      <select aria-label="Show" :value="filter.status ?? ''" @change="filterBy('status', $event)">
        <option value="">all</option>
        <option>open</option>
        <option>closed</option>
      </select>
      <NuxtLink :to="{ path: `/projects/${project}/new`, query: filter }">New ticket</NuxtLink>
    </p>
    <p v-if="error || removeError" role="alert">{{ (error ?? removeError)?.message }}</p>
    <ul>
      <li v-for="ticket in rows" :key="keyOf(ticket)">
        <NuxtLink :to="{ path: `/projects/${project}/tickets/${keyOf(ticket)}`, query: filter }">{{
          ticket.title
        }}</NuxtLink>
        <code>{{ ticket.slug }}</code>
        <small>{{ ticket.status }}</small>
        <button
          :aria-label="`Delete ${ticket.title}`"
          @click="remove({ params: { ...parentParams(project), id: keyOf(ticket) } })"
        >
          Delete
        </button>
      </li>
    </ul>
    <p>
      <NuxtLink v-if="page > 1" :to="{ query: { ...filter, page: page - 1 } }">Previous page</NuxtLink>
      <NuxtLink v-if="hasMore" :to="{ query: { ...filter, page: page + 1 } }">Next page</NuxtLink>
      <button v-if="hasMore" @click="loadMore">Load more</button>
    </p>
  </section>
</template>
