<script setup lang="ts">
const { project } = defineProps<{ project: string }>();
const route = useRoute();
const id = String(route.params.ticket);
const { tickets, keyOf, parentParams } = useBackend();

// Not awaited, so that the page opens with what the list knows.
const { row, preview, error } = useResourceItem(tickets, id, { params: parentParams(project) });
const { values, errors, dirty, submitting, submit } = useStoreForm(tickets, "update", {
  initial: row,
  params: { ...parentParams(project), id },
});

async function save() {
  const saved = await submit();
  if (!saved || keyOf(saved) === id) return;
  await navigateTo({ path: `/projects/${project}/tickets/${keyOf(saved)}`, query: route.query }, { replace: true });
}
</script>

<template>
  <article>
    <h2>{{ (row ?? preview)?.title }}</h2>
    <form v-if="row" @submit.prevent="save">
      <TicketFields :model-value="values" :errors />
      <button :disabled="!dirty || submitting">Save</button>
      <output>{{ submitting ? "Saving" : dirty ? "Not saved" : "Saved" }}</output>
    </form>
    <p v-else-if="error" role="alert">This ticket could not be loaded ({{ error.status }}).</p>
    <p v-else>Loading</p>
  </article>
</template>
