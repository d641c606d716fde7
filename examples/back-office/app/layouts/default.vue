<script setup lang="ts">
const { user, clear } = useUserSession();
const organisation = settings.view.current;
await useStoreQuery(settings, "load");

const links = [
  { label: "Dashboard", to: "/" },
  { label: "Invoices", to: "/invoices" },
  { label: "Customers", to: "/customers" },
  { label: "Settings", to: "/settings" },
];

async function signOut() {
  // A form with unsaved changes asks first, and the visitor may stay.
  if (await navigateTo("/sign-in")) return;
  await clear();
  resetAllStores();
}
</script>

<template>
  <div>
    <header class="border-b border-default">
      <UContainer class="flex flex-wrap items-center gap-x-6 py-2">
        <strong>{{ organisation?.name }}</strong>
        <UNavigationMenu :items="links" class="grow" />
        <span class="text-sm text-muted">{{ user?.email }}</span>
        <UButton color="neutral" variant="ghost" @click="signOut">Sign out</UButton>
      </UContainer>
    </header>
    <UContainer as="main" class="py-6"><slot /></UContainer>
  </div>
</template>
