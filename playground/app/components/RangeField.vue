<script setup lang="ts">
const { value } = defineProps<{ label: string; unit: string; max: number; step: number; value: number }>();
defineEmits<{ change: [value: number] }>();

const id = useId();
const draft = ref(value);
watch(
  () => value,
  (next) => (draft.value = next),
);
</script>

<template>
  <div>
    <label :for="id">{{ label }}</label>
    <b aria-hidden="true">{{ draft }}{{ unit }}</b>
    <input
      :id
      v-model.number="draft"
      type="range"
      :max
      :step
      :aria-valuetext="draft + unit"
      @change="$emit('change', draft)"
    />
  </div>
</template>

<style scoped>
div {
  display: grid;
  grid-template-columns: 1fr auto;
  font-size: 0.82rem;
}
b {
  color: var(--gold);
  font-weight: 600;
}
input {
  grid-column: 1 / -1;
  height: 1.5rem;
  margin: 0;
  accent-color: var(--gold);
}
</style>
