<script setup lang="ts">
const { book } = defineProps<{ book: BookWithAuthor }>();
const emit = defineEmits<{ deleting: [] }>();
const { update, delete: remove } = bookStore.action;

const saving = computed(() => update.isRunning(({ params }) => params.id === book.id));

// The row lights up when the server has a new revision of it, whoever made that.
const row = useTemplateRef("row");
watch(
  () => book.revision,
  () => row.value?.animate({ background: ["#fdf6e4", "transparent"] }, 1500),
);

// The row changes at once. If the request fails, the store takes the change back, and we only say so.
function save(body: Partial<Book>) {
  update({ params: { id: book.id }, body }).catch(reportAs(`${book.title} was not saved.`));
}

function discard() {
  const { id, title } = book;
  emit("deleting");
  remove({ params: { id } }).then(() => notify(`Deleted ${title}.`), reportAs(`${title} was not deleted.`));
}
</script>

<template>
  <tr ref="row" :aria-busy="saving">
    <th scope="row"><BookTitle :book :author="nameOf(book.author)" /></th>
    <td class="extra">
      <span class="tag" :data-shelf="book.shelf">{{ book.shelf }}</span>
    </td>
    <td class="extra muted">{{ book.year }}</td>
    <td><PriceInput :label="`Price of ${book.title}`" :value="book.price" @change="save({ price: $event })" /></td>
    <td>
      <CountStepper :label="`Stock of ${book.title}`" :value="book.stock" :min="0" @change="save({ stock: $event })" />
    </td>
    <td class="tools">
      <button
        class="button icon"
        title="Add to the cart"
        :aria-label="`Add ${book.title} to the cart`"
        @click="addToCart(book)"
      >
        <AppIcon name="cart" />
      </button>
      <button
        class="button icon"
        title="Delete"
        :aria-label="`Delete ${book.title}`"
        @click="firstClick($event, discard)"
      >
        <AppIcon name="trash" />
      </button>
    </td>
  </tr>
</template>

<style scoped>
tr {
  border-top: 1px solid var(--line);
  transition: background 0.2s;
}
tr[aria-busy="true"] {
  background: #fdf6e4;
  box-shadow: inset 3px 0 var(--gold);
}
th,
td {
  padding: 0.55rem 1.1rem;
}
.tools {
  text-align: right;
  white-space: nowrap;
}
.tag {
  padding: 0.2rem 0.6rem;
  border-radius: 1rem;
  background: color-mix(in srgb, var(--cloth) 11%, #fff);
  color: var(--cloth);
  font-size: 0.75rem;
  font-weight: 600;
}

@container (max-width: 50rem) {
  .extra {
    display: none;
  }
}
@container (max-width: 36rem) {
  tr {
    display: flex;
    flex-wrap: wrap;
    gap: 0.6rem 0.4rem;
    padding: 0.8rem;
  }
  th,
  td {
    padding: 0;
  }
  th {
    width: 100%;
  }
  .tools {
    margin-left: auto;
  }
}
</style>
