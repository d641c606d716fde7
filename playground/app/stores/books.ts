import { locking } from "nuxt-shapestore/runtime";

export const PAGE_SIZE = 8;
/** For the pages that need every book. */
export const LARGE_PAGE = { size: 100 };

/** A resource: six REST actions, a cache of lists and rows, and one action of our own. */
export const bookStore = createResource({
  name: "books",
  url: "/books",
  shape: bookShape,
  optimistic: true,
  unwrap: { list: "data" },
  paging: { kind: "page", size: PAGE_SIZE, total: "total" },
  version: "revision",
  batch: (field, values) => ({ [field]: values.join(), ...LARGE_PAGE }),
  extensions: [...synced(), locking((book: Book) => ({ headers: { "if-match": `"${book.revision}"` } }))],
  action: ({ api }) => ({
    restore: api.post({ url: "/books/restore", invalidates: ["list", authorStore.action.list] }),
  }),
});
