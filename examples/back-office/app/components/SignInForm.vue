<script setup lang="ts">
const emit = defineEmits<{ signedIn: [] }>();
const auth = useUserSession();

const { values, errors, submitting, submit } = useStoreForm(account, "signIn", {
  async onSuccess() {
    await auth.fetch();
    emit("signedIn");
  },
});
</script>

<template>
  <form method="post" class="space-y-4" novalidate @submit.prevent="submit">
    <UFormField label="Email" :error="errors.email">
      <UInput v-model="values.email" type="email" autocomplete="username" class="w-full" />
    </UFormField>
    <UFormField label="Password" :error="errors.password">
      <UInput v-model="values.password" type="password" autocomplete="current-password" class="w-full" />
    </UFormField>
    <UAlert v-if="errors.$form" role="alert" color="error" variant="subtle" :title="errors.$form" />
    <UButton type="submit" :loading="submitting">Sign in</UButton>
  </form>
</template>
