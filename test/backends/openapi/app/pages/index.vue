<script setup lang="ts">
import { tickets } from "~/stores/api";

const { rows } = await useResourceList(tickets, { params: { project: "shop" }, query: { status: "open" } });
</script>

<template>
  <ul>
    <li v-for="ticket in rows" :key="ticket.slug">
      <NuxtLink :to="`/tickets/${ticket.slug}`">{{ ticket.title }}</NuxtLink>
    </li>
  </ul>
</template>
