// These tests compile the source without Nuxt, which declares this.
interface ImportMeta {
  server?: boolean;
}
