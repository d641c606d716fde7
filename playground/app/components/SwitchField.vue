<script setup lang="ts">
defineProps<{ label: string; hint: string; on: boolean }>();
defineEmits<{ change: [on: boolean] }>();
const id = useId();
</script>

<template>
  <div>
    <label :for="id">{{ label }}</label>
    <small :id="`${id}-hint`" class="muted">{{ hint }}</small>
    <button :id role="switch" :aria-checked="on" :aria-describedby="`${id}-hint`" @click="$emit('change', !on)" />
  </div>
</template>

<style scoped>
div {
  display: grid;
  grid-template-columns: 1fr auto;
  align-items: center;
  font-size: 0.82rem;
  line-height: 1.3;
}
small {
  font-size: 0.72rem;
}
button {
  grid-area: 1 / 2 / 3;
  width: 2.5rem;
  height: 1.5rem;
  padding: 2px;
  border: 1px solid var(--muted);
  border-radius: 1rem;
  background: none;
}
button::before {
  content: "";
  display: block;
  height: 100%;
  aspect-ratio: 1;
  border-radius: 50%;
  background: var(--muted);
  transition: translate 0.15s;
}
button[aria-checked="true"] {
  border-color: var(--gold);
  background: var(--gold);
}
button[aria-checked="true"]::before {
  translate: 1rem;
  background: var(--forest);
}
</style>
