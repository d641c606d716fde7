/** The search and the page live in the URL, so the server renders them and the back button keeps them. */
export function useListQuery() {
  const route = useRoute();
  const router = useRouter();
  const show = (q: string, page: number) =>
    router.replace({ query: { q: q || undefined, page: page > 1 ? page : undefined } });

  const search = computed({ get: () => String(route.query.q ?? ""), set: (q) => show(q, 1) });
  const page = computed({
    get: () => Math.max(Math.trunc(Number(route.query.page)) || 1, 1),
    set: (page): unknown => show(search.value, page),
  });
  return { search, page };
}
