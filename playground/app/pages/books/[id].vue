<script setup lang="ts">
// One key for all books, so that the form stays as it is when its book gets another URL.
definePageMeta({ key: "book" });

// A book that was added offline has a temporary id until the API has it.
const route = useRoute();
const id = useRealId(() => String(route.params.id));
watch(id, (real) => real !== route.params.id && navigateTo(`/books/${real}`, { replace: true }), { immediate: true });
const cataloguePath = useCataloguePath();

// A book that the table has loaded shows at once, and refreshes behind the form.
const item = useResourceItem(bookStore, id, {
  include: { author: belongsTo(authorStore, "authorId") },
  refetchOnReconnect: true,
});
// The server needs the status. The browser does not wait, since a book that was added offline has no reply yet.
if (import.meta.server) await item;
const { row: book, status, refresh } = item;
// After a reload the server has said 404 to a temporary id, but the queue still has that book.
const error = computed(() => (book.value && book.value.id < 0 ? null : item.error.value));
// A delete by someone else takes the row away with no error.
const isGone = computed(() => error.value?.status === 404 || (status.value === ActionStatus.SUCCESS && !book.value));
const form = useStoreForm(bookStore, "update", { initial: book, params: () => ({ id: id.value }) });
const { values, errors, dirty, status: saveStatus, conflicts, resolve, reset } = form;
const autosaves = ref(false);
useAutosave(form, { enabled: autosaves });
useLeaveGuard(form);

const event = useRequestEvent();
if (event && error.value) setResponseStatus(event, error.value.status ?? 500);
useHead({ title: "Book" });
</script>

<template>
  <div>
    <NuxtLink class="back muted" :to="cataloguePath"><AppIcon name="previous" />All books</NuxtLink>
    <EmptyState v-if="isGone" level="h1" title="Book not found" text="This book is not in the catalogue." />
    <template v-else>
      <LoadError v-if="error" title="The book could not be loaded" :error @retry="refresh" />
      <template v-if="book">
        <PageHeader :title="book.title" :text="`${nameOf(book.author)}, ${book.year}`">
          <button class="button" @click="addToCart(book)"><AppIcon name="cart" />Add to the cart</button>
        </PageHeader>
        <div class="card detail">
          <div class="stand">
            <BookCover
              :book="{ ...book, cover: errors.cover ? book.cover : values.cover }"
              :author="nameOf(book.author)"
              large
            />
          </div>
          <BookForm :form action="Save" @saved="notify('Saved.')">
            <button type="button" class="button" :aria-disabled="!dirty" @click="reset">Discard changes</button>
            <label class="autosave"><input v-model="autosaves" type="checkbox" />Save as I type</label>
            <span v-if="autosaves" class="autosave muted" role="status">
              {{ saveStatus === "success" && !dirty ? "All changes saved" : "" }}
            </span>
          </BookForm>
        </div>
        <ConflictDialog :conflicts @resolve="resolve" />
        <p class="hint">
          The shape checks each field as you type. Only the server knows that a title is taken: try another book's. Edit
          this book in a second tab too: changes to different fields are merged, and the form asks about the others.
        </p>
      </template>
      <LoadingRows v-else-if="!error" />
    </template>
  </div>
</template>

<style scoped>
.back {
  display: inline-flex;
  align-items: center;
  margin-bottom: 0.75rem;
  text-decoration: none;
}
.autosave {
  display: inline-flex;
  align-items: center;
  gap: 0.4rem;
  margin-left: 0.4rem;
  font-size: 0.85rem;
}
.detail {
  display: flex;
  flex-wrap: wrap;
  overflow: hidden;
}
.stand {
  display: grid;
  flex: 1 1 18rem;
  place-items: center;
  padding: 2rem;
  background: #efe7d6;
}
form {
  flex: 3 1 20rem;
  padding: clamp(1rem, 3vw, 2rem);
}
</style>
