<script setup lang="ts">
const { value } = defineProps<{ label: string; value: number }>();
const emit = defineEmits<{ change: [value: number] }>();

/** What is being typed. At all other times the store's value shows, so a rollback does too. */
const draft = ref<string>();
const text = computed({ get: () => draft.value ?? value.toFixed(2), set: (typed) => (draft.value = typed) });

function save() {
  if (draft.value !== undefined && Number(draft.value) !== value) emit("change", Number(draft.value));
  draft.value = undefined;
}
</script>

<template>
  <span>
    <input
      v-model="text"
      class="input"
      inputmode="decimal"
      :aria-label="label"
      @blur="save"
      @keydown.enter="save"
      @keydown.esc="draft = undefined"
    />
  </span>
</template>

<style scoped>
span {
  position: relative;
  display: inline-block;
}
span::before {
  content: "£";
  position: absolute;
  top: 50%;
  left: 0.6rem;
  translate: 0 -50%;
  color: var(--muted);
}
input {
  width: 5.25rem;
  height: 2.125rem;
  padding: 0 0.6rem;
  border-color: var(--line);
  text-align: right;
}
</style>
