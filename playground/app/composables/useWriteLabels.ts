import type { QueuedWrite } from "nuxt-shapestore/runtime";

type Body = Partial<Book & Author>;

function describeChanges(body: Body) {
  return Object.entries(body).map(([field, value]) => {
    if (field === "authorId") return "new author";
    if (field === "cover") return value ? "new cover" : "no cover";
    return `${field} ${field === "price" ? money(Number(value)) : String(value)}`;
  });
}

/** Puts a queued write into words: the row that it is for, and what it does. */
export function useWriteLabels() {
  // A queued delete has taken its row out of the store, so names are kept from the time they were seen.
  const names = reactive(new Map<string, string>());
  watchEffect(() => {
    for (const { id, title } of bookStore.model.rows.value) names.set(`books/${id}`, title);
    for (const { id, name } of authorStore.model.rows.value) names.set(`authors/${id}`, name);
  });

  function subjectOf({ store, params, body }: QueuedWrite) {
    const { title, name } = (body ?? {}) as Body;
    return (
      names.get(`${store}/${String(params.id)}`) ?? title ?? name ?? (store === "authors" ? "An author" : "A book")
    );
  }

  function changeOf({ store, action, body }: QueuedWrite) {
    if (action === "create") return store === "authors" ? "new author" : "new book";
    return action === "update" ? describeChanges(body as Body).join(", ") : action;
  }
  return { subjectOf, changeOf };
}
