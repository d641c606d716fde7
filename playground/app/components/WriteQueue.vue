<script setup lang="ts">
const STATUS = { queued: "Waiting", sending: "Sending", failed: "Refused", unsure: "Unsure" };

// This also starts the queue, so every page sends what is waiting.
const { writes, retry, resolve, discard } = useOfflineQueue(queueOptions);
const { subjectOf, changeOf } = useWriteLabels();

// A write that leaves takes the focus with it, so the heading holds it instead.
const heading = useTemplateRef("heading");
function settle(how: typeof retry, id: string) {
  heading.value?.focus({ preventScroll: true });
  how(id).catch(reportAs("The queue is unchanged."));
}
</script>

<template>
  <h2 id="queue" ref="heading" class="eyebrow" tabindex="-1">Queue</h2>
  <ol v-if="writes.length" aria-labelledby="queue">
    <li v-for="write in writes" :key="write.id" :class="write.status">
      <p>
        <b>{{ subjectOf(write) }}</b> <small class="muted">{{ STATUS[write.status] }}: {{ changeOf(write) }}</small>
        <small v-if="write.error" class="reason">{{ explain(write.error) }}</small>
      </p>
      <button
        v-if="write.error?.conflicts"
        class="button icon"
        title="Keep mine"
        :aria-label="`Keep my change to ${subjectOf(write)}`"
        @click="firstClick($event, () => settle((id) => resolve(id, 'mine'), write.id))"
      >
        <AppIcon name="redo" />
      </button>
      <button
        v-else-if="write.status === 'failed' || write.status === 'unsure'"
        class="button icon"
        title="Send again"
        :aria-label="`Send the change to ${subjectOf(write)} again`"
        @click="firstClick($event, () => settle(retry, write.id))"
      >
        <AppIcon name="redo" />
      </button>
      <button
        v-if="write.status !== 'sending'"
        class="button icon"
        title="Discard"
        :aria-label="`Discard the change to ${subjectOf(write)}`"
        @click="firstClick($event, () => settle(discard, write.id))"
      >
        <AppIcon name="close" />
      </button>
    </li>
  </ol>
  <p v-else class="empty muted">Nothing is waiting.</p>
</template>

<style scoped>
h2 {
  margin-top: 0.6rem;
  outline: none;
}
ol {
  display: grid;
  gap: 0.3rem;
}
li,
.empty {
  display: flex;
  align-items: center;
  min-height: 2.75rem;
  padding: 0.3rem 0.2rem 0.3rem 0.7rem;
  border-radius: 8px;
  background: rgb(0 0 0 / 22%);
  font-size: 0.78rem;
  line-height: 1.3;
}
li {
  box-shadow: inset 3px 0 var(--gold);
}
li p {
  flex: 1;
}
b {
  font-weight: 600;
}
small {
  display: block;
  font-size: 0.72rem;
}
.failed {
  box-shadow: inset 3px 0 #ffab9a;
}
.reason {
  color: #ffab9a;
}
.button.icon:hover {
  background: var(--surface);
}
</style>
