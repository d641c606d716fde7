<script setup lang="ts">
defineProps<{ label: string; error?: string }>();
const id = useId();
</script>

<template>
  <div>
    <label :for="id">{{ label }}</label>
    <slot :control="{ id, class: 'input', 'aria-invalid': !!error, 'aria-describedby': error && `${id}-error` }" />
    <p :id="`${id}-error`">{{ error }}</p>
  </div>
</template>

<style scoped>
label {
  display: block;
  margin-bottom: 0.3rem;
  font-size: 0.82rem;
  font-weight: 600;
}
p {
  min-height: 1.6rem;
  padding-top: 0.15rem;
  color: var(--danger);
  font-size: 0.8rem;
}
</style>
