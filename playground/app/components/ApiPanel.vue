<script setup lang="ts">
const { data: session } = useStoreView(sessionStore, "session");
</script>

<template>
  <section aria-labelledby="conditions">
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
  </section>
</template>
