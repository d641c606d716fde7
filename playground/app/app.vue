<script setup lang="ts">
const { data: session } = useStoreView(sessionStore, "session");
const { error, refresh } = await useStoreQuery(sessionStore, "load");
</script>

<template>
  <AppShell>
    <!-- A switch of visitor resets the session too, so the page starts afresh for the next one. -->
    <NuxtPage v-if="session" />
    <LoadError v-else-if="error" title="The session could not be loaded" :error @retry="refresh" />
    <LoadingRows v-else />
  </AppShell>
</template>
