<script setup lang="ts">
const route = useRoute();
const invoices = billing[route.params.kind as keyof typeof billing];
const { row } = await useResourceItem(invoices, 1);
const form = useStoreForm(invoices, "update", { initial: row, params: { id: 1 } });
const { values, errors, error, status, dirty, conflicts, resolve, submit } = form;
const lines = form.rowsOf("lines");
const queue = route.params.kind === "queued" ? useOfflineQueue() : undefined;
useAutosave(form, { debounce: 100, enabled: "autosave" in route.query });
useLeaveGuard("unguarded" in route.query ? [] : form);
</script>

<template>
  <form @submit.prevent="submit">
    <label>Customer <input v-model="values.customer" /></label>
    <label>Note <input v-model="values.note" /></label>
    <fieldset v-for="(line, index) in values.lines" :key="lines.key(line)">
      <label>Title <input v-model="line.title" /></label>
      <label>Count <input v-model="line.count" type="number" /></label>
      <label>Price <input v-model="line.price" type="number" step="any" /></label>
      <button type="button" @click="lines.remove(index)">Remove</button>
    </fieldset>
    <button type="button" @click="lines.add({ count: 1, price: '0' })">Add a line</button>
    <button>Save</button>
    <pre id="errors">{{ errors }}</pre>
    <pre id="failure">{{ error?.message }}</pre>
    <p role="status">{{ status === "success" && dirty ? "edited" : status }}</p>
  </form>

  <dialog :open="conflicts.length > 0">
    <p v-for="{ path, mine, theirs } in conflicts" :key="path">
      <b>{{ path }}</b>
      <button @click="resolve('mine', path)">Keep mine: {{ mine ?? "removed" }}</button>
      <button @click="resolve('theirs', path)">Take theirs: {{ theirs ?? "removed" }}</button>
    </p>
  </dialog>

  <ul v-if="queue">
    <li v-for="write in queue.writes.value" :key="write.id">
      <span>{{ write.status }} {{ write.error?.conflicts?.map(({ path }) => path).join() }}</span>
      <button @click="queue.resolve(write.id, 'mine')">Send mine</button>
    </li>
  </ul>
</template>
