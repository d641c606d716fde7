<script setup lang="ts">
// The server alone writes the rows. The browser shows what it got beside what it should have.
const { packed, unpacked } = awkwardStore.model;
if (import.meta.server) {
  packed.set(awkwardRows());
  unpacked.set(unpackableRows());
}
const { data: second } = await useAsyncData(async () => packed.value[1]);

function spell(value: unknown): unknown {
  if (!value || typeof value !== "object") return Object.is(value, -0) ? "-0" : `${typeof value} ${value}`;
  if (value instanceof Date) return value.toISOString();
  const entries = value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
  return [value.constructor.name, entries.map((entry) => entry.map(spell))];
}

onMounted(() =>
  Object.assign(window, {
    hydrated: spell([packed.value, unpacked.value]),
    expected: spell([awkwardRows(), unpackableRows()]),
    sharesRow: second.value === packed.value[1],
  }),
);
</script>

<template>
  <p>{{ packed.value[0]?.value }}</p>
</template>
