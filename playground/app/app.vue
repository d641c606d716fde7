<script setup lang="ts">
// When the visitor changes, here or in another tab, the stores start afresh and the page loads again.
useStoreSession({ user: () => sessionStore.view.session.value?.visitor, reload: () => sessionStore.action.load() });

const { data: session } = useStoreView(sessionStore, "session");
const { error, refresh } = await useStoreQuery(sessionStore, "load");
</script>

<template>
  <AppShell>
    <NuxtPage v-if="session" />
    <LoadError v-else-if="error" title="The session could not be loaded" :error @retry="refresh" />
    <LoadingRows v-else />
  </AppShell>
</template>
