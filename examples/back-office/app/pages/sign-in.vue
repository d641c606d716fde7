<script setup lang="ts">
definePageMeta({ layout: false });
useHead({ title: "Sign in" });
</script>

<template>
  <main class="mx-auto max-w-sm space-y-4 px-4 py-16">
    <h1 class="text-2xl font-semibold">Sign in</h1>
    <SignInForm @signed-in="navigateTo('/')" />
    <p class="text-sm text-muted">
      Try owner@northlight.example, clerk@northlight.example or owner@fernhill.example. The password is “invoices”.
    </p>
  </main>
</template>
