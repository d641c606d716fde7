interface Filter {
  status?: string;
  search?: string;
  page?: string;
}

// Django has the project in the URL, and names rows by their slug.
const django = {
  projects: djangoProjects,
  labels: djangoLabels,
  tickets: djangoTickets,
  keyOf: (row: { slug?: string }) => String(row.slug),
  parentParams: (project: string) => ({ project }),
  parentFields: (_project: string) => ({}),
  listInput: (project: string, filter: Filter) => ({ params: { project }, query: { ...filter } }),
};

const quote = (text: string) => `'${text.replaceAll("\\", "").replaceAll("'", "\\'")}'`;

// PocketBase has the project in a field, names rows by their id, and takes its filter as one expression.
const pocketbase = {
  projects: pocketbaseProjects,
  labels: pocketbaseLabels,
  tickets: pocketbaseTickets,
  keyOf: (row: { id?: string }) => String(row.id),
  parentParams: (_project: string) => ({}),
  parentFields: (project: string) => ({ project }),
  listInput(project: string, { status, search, page }: Filter) {
    const terms = [`project=${quote(project)}`];
    if (status) terms.push(`status=${quote(status)}`);
    if (search) terms.push(`title~${quote(search)}`);
    return { query: { filter: terms.join(" && "), page } };
  },
};

/** The resources of the back end in use, and how the pages address them. The pages are typed by Django's. */
export function useBackend() {
  const backend = useRuntimeConfig().public.backend === "pocketbase" ? pocketbase : django;
  return backend as typeof django;
}
