<script setup lang="ts">
const { rows, error } = await useResourceList(
  deskTickets,
  {},
  {
    include: {
      assignee: belongsTo(deskUsers, "assignee"),
      labels: belongsTo(deskLabels, "labels"),
      comments: hasMany(deskComments, "ticket", { include: { author: belongsTo(deskUsers, "author") } }),
    },
  },
);
const rename = () => deskUsers.action.update({ params: { id: 12 }, body: { name: "Renamed" } });
</script>

<template>
  <main>
    <p v-if="error" role="alert">{{ error.message }}</p>
    <button @click="rename">Rename user 12</button>
    <table>
      <tbody>
        <DeskRow v-for="ticket in rows" :key="ticket.id" :ticket />
      </tbody>
    </table>
  </main>
</template>
