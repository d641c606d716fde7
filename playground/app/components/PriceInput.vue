<script setup lang="ts">
const { value } = defineProps<{ label: string; value: number }>();
const emit = defineEmits<{ change: [value: number] }>();

/** What is being typed, or does not fit the shape. At all other times the store's value shows, so a rollback does too. */
const draft = ref<string>();
const text = computed({ get: () => draft.value ?? value.toFixed(2), set: (typed) => (draft.value = typed) });

const problem = ref<string>();
const problemId = useId();

function discard() {
  draft.value = undefined;
  problem.value = undefined;
}

function save() {
  if (draft.value === undefined) return;
  const { success, data: price, error } = bookShape.shape.price.safeParse(Number(draft.value));
  problem.value = error?.issues[0]?.message;
  if (!success) return;
  if (price !== value) emit("change", price);
  discard();
}
</script>

<template>
  <span>
    <input
      v-model="text"
      class="input"
      inputmode="decimal"
      :aria-label="label"
      :aria-invalid="!!problem"
      :aria-describedby="problem && problemId"
      @blur="save"
      @keydown.enter="save"
      @keydown.esc="discard"
    />
  </span>
  <p v-if="problem" :id="problemId" role="alert">{{ problem }}</p>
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
  text-align: right;
}
input[aria-invalid="false"] {
  border-color: var(--line);
}
p {
  width: 5.25rem;
  padding-top: 0.2rem;
  color: var(--danger);
  font-size: 0.72rem;
  line-height: 1.25;
}
</style>
