<script setup lang="ts">
const { data: notice, track } = useStoreView(activityStore, "notice");
const { reset: dismiss } = useStoreModel(activityStore, "notice");

// A notice goes by itself, eight seconds after the latest one came.
track((latest) => latest && dismiss(), { debounce: 8000 });
</script>

<template>
  <div role="status">
    <p v-if="notice" :class="notice.tone">
      {{ notice.text }}
      <button class="button icon" aria-label="Dismiss" @click="dismiss()"><AppIcon name="close" /></button>
    </p>
  </div>
</template>

<style scoped>
div {
  position: fixed;
  z-index: 5;
  inset: auto 1rem 1rem;
  display: flex;
  justify-content: center;
  pointer-events: none;
}
p {
  display: flex;
  align-items: center;
  gap: 0.75rem;
  max-width: 34rem;
  padding: 0.45rem 0.45rem 0.45rem 1rem;
  border-radius: 10px;
  background: var(--forest);
  box-shadow: 0 8px 30px rgb(0 0 0 / 25%);
  color: #fff;
  pointer-events: auto;
}
.bad {
  background: var(--danger);
}
.button.icon {
  background: none;
  color: inherit;
  outline-color: #fff;
}
</style>
