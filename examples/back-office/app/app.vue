<script setup lang="ts">
const auth = useUserSession();
const { expired, resume, cancel } = useStoreSession({ user: () => auth.user.value?.id, reload: auth.fetch });
</script>

<template>
  <UApp>
    <NuxtLayout><NuxtPage /></NuxtLayout>
    <UModal :open="expired" title="Your session has ended" description="Sign in to go on." @update:open="cancel()">
      <template #body><SignInForm @signed-in="resume()" /></template>
    </UModal>
  </UApp>
</template>
