<script setup lang="ts">
const { list } = defineProps<{ title: string; list: "lines" | "saved"; lines: CartLine[] }>();
const { patch, remove } = useStoreModel(cartStore, list);
const { move } = cartStore.compose;
</script>

<template>
  <section v-if="lines.length" class="card" :aria-label="title">
    <h2 class="heading">{{ title }}</h2>
    <ul>
      <li v-for="line in lines" :key="line.id">
        <BookTitle :book="line" :author="line.author" />
        <CountStepper
          :label="`Copies of ${line.title}`"
          :value="line.quantity"
          :min="1"
          @change="patch({ id: line.id, quantity: $event })"
        />
        <b v-if="line.isGone" class="gone">No longer sold</b>
        <b v-else>{{ money(line.price * line.quantity) }}</b>
        <button v-if="list === 'lines'" class="button" @click="firstClick($event, () => move(line, 'lines', 'saved'))">
          Later
        </button>
        <button v-else class="button" @click="firstClick($event, () => move(line, 'saved', 'lines'))">To cart</button>
        <button
          class="button icon"
          :aria-label="`Remove ${line.title}`"
          @click="firstClick($event, () => remove({ id: line.id }))"
        >
          <AppIcon name="trash" />
        </button>
      </li>
    </ul>
  </section>
</template>

<style scoped>
h2 {
  padding: 0.9rem 1.1rem;
}
li {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 0.6rem 0.5rem;
  padding: 0.75rem 1.1rem;
  border-top: 1px solid var(--line);
}
li > :first-child {
  flex: 99 1 15rem;
}
b {
  flex: 1 0 auto;
  min-width: 4.25rem;
  padding-right: 0.4rem;
  font-weight: 600;
  text-align: right;
}
.gone {
  color: var(--danger);
}
</style>
