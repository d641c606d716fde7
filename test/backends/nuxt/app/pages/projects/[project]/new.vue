<script setup lang="ts">
const { project } = defineProps<{ project: string }>();
const route = useRoute();
const { tickets, keyOf, parentParams, parentFields } = useBackend();
const { values, errors, submitting, submit } = useStoreForm(tickets, "create", {
  initial: parentFields(project),
  params: parentParams(project),
});

async function save() {
  const created = await submit();
  if (created) await navigateTo({ path: `/projects/${project}/tickets/${keyOf(created)}`, query: route.query });
}
</script>

<template>
  <article>
    <h2>New ticket</h2>
    <form @submit.prevent="save">
      <TicketFields :model-value="values" :errors />
      <button :disabled="submitting">Create</button>
    </form>
  </article>
</template>
