<script setup lang="ts">
const STATUS = { open: "Connected", connecting: "Connecting…", closed: "Not connected" };

const { data: session } = useStoreView(sessionStore, "session");
const connection = useRealtimeStatus(bookStore);
const isOffline = useOfflineSwitch();
</script>

<template>
  <section aria-labelledby="network">
    <h2 id="network" class="eyebrow">Network</h2>
    <template v-if="session">
      <SwitchField
        label="Live updates"
        :hint="STATUS[connection]"
        :on="session.live"
        @change="tune({ live: $event })"
      />
      <SwitchField
        label="Second till"
        hint="A colleague sells books"
        :on="session.secondTill"
        @change="tune({ secondTill: $event })"
      />
    </template>
    <SwitchField label="Offline" hint="Edits wait in the queue" :on="isOffline" @change="isOffline = $event" />
    <WriteQueue />
  </section>
</template>
