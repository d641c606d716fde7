<script setup lang="ts">
const { data: session } = useStoreView(sessionStore, "session");
const tune = (body: Partial<Session>) => sessionStore.action.tune({ body }).catch(reportAs("The API is unchanged."));
</script>

<template>
  <aside aria-labelledby="conditions">
    <h2 id="conditions" class="eyebrow">API conditions</h2>
    <template v-if="session">
      <RangeField
        label="Latency"
        unit=" ms"
        :max="3000"
        :step="100"
        :value="session.latency"
        @change="tune({ latency: $event })"
      />
      <RangeField
        label="Failure rate"
        unit="%"
        :max="100"
        :step="25"
        :value="session.failureRate"
        @change="tune({ failureRate: $event })"
      />
    </template>
    <RequestLog />
  </aside>
</template>

<style scoped>
aside {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  align-content: start;
  gap: 0.8rem;
  padding: 1.4rem 1.25rem;
  box-shadow: inset 0 1px var(--line);
}
</style>
