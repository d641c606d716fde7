<script setup lang="ts">
type Named = { name: string };
const { ticket } = defineProps<{
  ticket: {
    id: number;
    title: string;
    assignee: Named | null;
    labels: readonly Named[];
    comments: readonly { id: number; text: string; author: Named | null }[];
  };
}>();

const keyOf = useRowKey(deskComments, "rows");
const addComment = () => deskComments.action.create({ body: { ticket: ticket.id, author: 1, text: "New" } });
// The test reads which rows have rendered again.
onUpdated(() => console.info(`rendered ${ticket.id}`));
</script>

<template>
  <tr>
    <th>{{ ticket.title }}</th>
    <td>{{ ticket.assignee?.name ?? "Nobody" }}</td>
    <td>{{ ticket.labels.map(({ name }) => name).join(", ") }}</td>
    <td>
      <label v-for="comment in ticket.comments" :key="keyOf(comment)" :data-id="comment.id">
        {{ comment.author?.name }}: {{ comment.text }}; <input size="4" />
      </label>
    </td>
    <td><button @click="addComment">Comment</button></td>
  </tr>
</template>
