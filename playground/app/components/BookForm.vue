<script setup lang="ts" generic="Result">
import type { UseStoreForm } from "nuxt-shapestore/runtime";

const { form } = defineProps<{
  form: UseStoreForm<Partial<Omit<Book, "id" | "sold" | "revision">>, Result>;
  action: string;
}>();
const emit = defineEmits<{ saved: [result: Result] }>();
const { values, errors, error, submitting, progress, abort } = form;
const uploading = computed(() => submitting.value && values.cover instanceof File);
const element = useTemplateRef("element");

// A shape cannot read a file. The server checks it too, but offline that would be too late for this form.
const fakeImage = shallowRef<File>();
const coverError = computed(
  () => errors.value.cover ?? (values.cover && values.cover === fakeImage.value ? NOT_AN_IMAGE : undefined),
);
async function checkCover() {
  const { cover } = values;
  if (cover instanceof File && !(await isImage(cover))) fakeImage.value = cover;
}
watch(() => values.cover, checkCover);

async function save() {
  if (values.cover instanceof File) await checkCover();
  const result = coverError.value === NOT_AN_IMAGE ? undefined : await form.submit();
  if (result) return emit("saved", result);
  await nextTick();
  element.value?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
}
</script>

<template>
  <form ref="element" novalidate @submit.prevent="save">
    <FormField v-slot="{ control }" class="wide" label="Title" :error="errors.title">
      <input v-model.trim="values.title" v-bind="control" />
    </FormField>
    <FormField v-slot="{ control }" class="wide" label="Author" :error="errors.authorId">
      <AuthorSelect v-model="values.authorId" v-bind="control" />
    </FormField>
    <FormField v-slot="{ control }" label="Year" :error="errors.year">
      <input v-model.number="values.year" v-bind="control" type="number" />
    </FormField>
    <FormField v-slot="{ control }" label="Shelf" :error="errors.shelf">
      <select v-model="values.shelf" v-bind="control">
        <option v-for="shelf in SHELVES" :key="shelf" :value="shelf">{{ shelf }}</option>
      </select>
    </FormField>
    <FormField v-slot="{ control }" label="Price (£)" :error="errors.price">
      <input v-model.number="values.price" v-bind="control" type="number" step="0.01" />
    </FormField>
    <FormField v-slot="{ control }" label="In stock" :error="errors.stock">
      <input v-model.number="values.stock" v-bind="control" type="number" />
    </FormField>
    <FormField v-slot="{ control }" class="wide" label="Cover" :error="coverError">
      <div class="cover">
        <input v-bind="{ ...control, ...fileInput(values, 'cover') }" :accept="COVER_TYPES.join()" />
        <button type="button" class="button" :aria-disabled="!values.cover" @click="values.cover = null">
          No cover
        </button>
      </div>
    </FormField>
    <div v-if="uploading" class="upload wide">
      <progress :value="progress ?? 0" aria-label="Upload" />
      <button type="button" class="button" @click="abort">Stop the upload</button>
    </div>
    <p v-if="errors.$form" class="alert wide" role="alert">
      <b>Not saved.</b> {{ error ? explain(error) : errors.$form }}
    </p>
    <div class="actions wide">
      <button class="button primary" :aria-disabled="submitting">{{ submitting ? "Saving…" : action }}</button>
      <slot />
    </div>
  </form>
</template>

<style scoped>
form {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 0.2rem 1rem;
}
.wide {
  grid-column: 1 / -1;
}
.cover,
.upload {
  display: flex;
  align-items: center;
  gap: 0.5rem;
}
.cover input {
  min-width: 0;
  padding-left: 0;
}
::file-selector-button {
  height: 100%;
  margin-right: 0.7rem;
  padding: 0 0.7rem;
  border: 0;
  background: #f1ecdf;
  color: inherit;
  font: 600 0.85rem var(--sans);
}
progress {
  flex: 1;
  min-width: 0;
  accent-color: var(--accent);
}
.upload,
.alert {
  margin-bottom: 0.8rem;
}
</style>
