<script setup lang="ts">
defineProps<{ status: Invoice["status"] }>();
</script>

<template>
  <UBadge variant="subtle" :color="status === 'draft' ? 'neutral' : status === 'sent' ? 'warning' : 'success'">
    {{ status }}
  </UBadge>
</template>
