<script setup lang="ts">
const { value, min } = defineProps<{ label: string; value: number; min: number }>();
defineEmits<{ change: [value: number] }>();
</script>

<template>
  <div role="group" :aria-label="label">
    <button
      class="button icon"
      aria-label="One less"
      :aria-disabled="value <= min"
      @click="value > min && $emit('change', value - 1)"
    >
      <AppIcon name="minus" />
    </button>
    <span aria-live="polite" :class="{ none: !value }">{{ value }}</span>
    <button class="button icon" aria-label="One more" @click="$emit('change', value + 1)">
      <AppIcon name="plus" />
    </button>
  </div>
</template>

<style scoped>
div {
  display: inline-flex;
  align-items: center;
  border-radius: 8px;
  box-shadow: inset 0 0 0 1px var(--line);
}
span {
  min-width: 1.75rem;
  font-weight: 600;
  text-align: center;
}
svg {
  width: 14px;
}
.none {
  color: var(--danger);
}
</style>
