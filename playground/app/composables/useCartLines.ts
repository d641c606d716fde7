export interface CartLine extends Line {
  /** The book has left the catalogue. */
  isGone: boolean;
}

/** A list of the cart, with the title, the author and the price that each book has now. */
export function useCartLines(list: "lines" | "saved") {
  const { rows, loading, error, refresh } = useStoreRows(cartStore, list, {
    include: { book: belongsTo(bookStore, "id", { include: { author: belongsTo(authorStore, "authorId") } }) },
  });
  // A relation loads only the books that are not cached, and a cached price may be old.
  onMounted(refresh);

  const lines = computed(() =>
    rows.value.map(({ book, ...line }): CartLine => {
      if (!book) return { ...line, isGone: !loading.value && !error.value };
      const { title, shelf, price, author } = book;
      return { ...line, title, shelf, price, author: author?.name ?? line.author, isGone: false };
    }),
  );
  return { lines, error, refresh };
}
