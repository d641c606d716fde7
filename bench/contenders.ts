import { PiniaColada, useQuery, useQueryCache } from "@pinia/colada";
import { QueryClient, QueryObserver } from "@tanstack/query-core";
import {
  createStore,
  createStoreScope,
  shape,
  useStoreItem,
  useStoreModel,
  useStoreView,
} from "nuxt-shapestore/runtime";
import { type $Fetch, createFetch } from "ofetch";
import { createPinia, defineStore } from "pinia";
import { computed, createApp, effectScope, type Ref, ref, shallowRef } from "vue";
import { z } from "zod";

const fields = { id: z.number(), title: z.string(), author: z.string(), price: z.number(), inStock: z.boolean() };
export const rowShape = shape(fields);
const rowsSchema = z.array(z.object(fields));

export type Row = z.output<typeof rowShape>;
export type Part = Pick<Row, "id" | "price">;
type Source = () => Response;

export const row = (id: number): Row => ({
  id,
  title: `Book number ${String(id).padStart(6, "0")}`,
  author: `Author ${id % 97}`,
  price: id % 50,
  inStock: id % 3 > 0,
});

export function sourceOf(count: number): () => Response {
  const bytes = new TextEncoder().encode(JSON.stringify(Array.from({ length: count }, (_, id) => row(id))));
  return () => new Response(bytes, { headers: { "content-type": "application/json" } });
}

/** One library, holding one list. Each has its own `sum` function, so that none inherits another's slow paths. */
export interface Contender {
  load(): Promise<unknown>;
  patch(parts: Part[]): void;
  add(row: Row): void;
  remove(id: number): void;
  sum(): number;
  rows(): readonly Row[];
  dispose(): void;
}

/** An ofetch instance that answers each request from the source. Every contender loads through one. */
const fetchFrom = (source: Source): $Fetch => createFetch({ fetch: async () => source() });

/** A peer knows no schema, so it gets what its users would write. */
function loaderOf(source: Source): () => Promise<Row[]> {
  const $fetch = fetchFrom(source);
  return async () => rowsSchema.parse(await $fetch("/rows"));
}

function patched(rows: Row[], parts: Part[]): Row[] {
  const [only] = parts;
  if (parts.length === 1) return rows.map((row) => (row.id === only!.id ? { ...row, ...only } : row));
  const byId = new Map(parts.map((part) => [part.id, part]));
  return rows.map((row) => {
    const part = byId.get(row.id);
    return part ? { ...row, ...part } : row;
  });
}

/** The immutable updates that the query libraries' docs show. */
function updates(update: (next: (rows: Row[]) => Row[]) => void): Pick<Contender, "patch" | "add" | "remove"> {
  return {
    patch: (parts) => update((rows) => patched(rows, parts)),
    add: (row) => update((rows) => [...rows, row]),
    remove: (id) => update((rows) => rows.filter((row) => row.id !== id)),
  };
}

const store = createStore({
  name: "rows",
  model: ({ many }) => ({ list: many(rowShape) }),
  view: ({ from }) => ({ sum: from("list", (rows) => rows.reduce((total, row) => total + row.price, 0)) }),
  action: ({ api }) => ({ load: api.get({ url: "/rows" }, { model: "list", mode: "set" }) }),
});

export function shapestore(source: Source): Contender & { item(id: Ref<number>): Readonly<Ref<Row | undefined>> } {
  const scope = createStoreScope({ action: { fetch: fetchFrom(source) } });
  const [list, { data: sum }] = scope.run(() => [useStoreModel(store, "list"), useStoreView(store, "sum")] as const);
  return {
    load: () => scope.run(() => store.action.load()),
    patch: (parts) => list.patch(parts),
    add: (row) => list.add(row),
    remove: (id) => list.remove({ id }),
    sum: () => sum.value,
    rows: () => list.value,
    item: (id) => scope.run(() => useStoreItem(store, "list", id)),
    dispose: scope.dispose,
  };
}

const usePiniaRows = defineStore("rows", () => {
  const rows = ref<Row[]>([]);
  return { rows, sum: computed(() => rows.value.reduce((total, row) => total + row.price, 0)) };
});

function piniaByHand(source: Source): Contender {
  const fetchRows = loaderOf(source);
  const state = usePiniaRows(createPinia());
  return {
    load: async () => (state.rows = await fetchRows()),
    patch(parts) {
      if (parts.length === 1)
        return void Object.assign(state.rows.find((row) => row.id === parts[0]!.id) ?? {}, parts[0]);
      const byId = new Map(parts.map((part) => [part.id, part]));
      for (const row of state.rows) Object.assign(row, byId.get(row.id));
    },
    add: (row) => void state.rows.push(row),
    remove: (id) => void (state.rows = state.rows.filter((row) => row.id !== id)),
    sum: () => state.sum,
    rows: () => state.rows,
    dispose: () => state.$dispose(),
  };
}

export function piniaColada(source: Source): Contender {
  const fetchRows = loaderOf(source);
  const effects = effectScope();
  const app = createApp({}).use(createPinia()).use(PiniaColada, {});
  const [cache, { data, refetch }] = app.runWithContext(() =>
    effects.run(
      () => [useQueryCache(), useQuery({ key: ["rows"], query: fetchRows, enabled: false, gcTime: false })] as const,
    )!,
  );
  const sum = computed(() => data.value!.reduce((total, row) => total + row.price, 0));
  return {
    ...updates((next) => cache.setQueryData<Row[]>(["rows"], (rows) => next(rows!))),
    load: () => refetch(true),
    sum: () => sum.value,
    rows: () => data.value!,
    dispose: () => effects.stop(),
  };
}

function tanstackQuery(source: Source): Contender {
  const fetchRows = loaderOf(source);
  const client = new QueryClient();
  const observer = new QueryObserver(client, { queryKey: ["rows"], queryFn: fetchRows, enabled: false });
  const rows = shallowRef<Row[]>([]);
  const stop = observer.subscribe(({ data = [] }) => (rows.value = data));
  const sum = computed(() => rows.value.reduce((total, row) => total + row.price, 0));
  return {
    ...updates((next) => client.setQueryData<Row[]>(["rows"], (old) => next(old!))),
    load: () => observer.refetch({ throwOnError: true }),
    sum: () => sum.value,
    rows: () => rows.value,
    dispose: stop,
  };
}

export function floor(source: Source): Contender {
  const fetchRows = loaderOf(source);
  const rows = shallowRef<Row[]>([]);
  const sum = computed(() => rows.value.reduce((total, row) => total + row.price, 0));
  return {
    ...updates((next) => (rows.value = next(rows.value))),
    load: async () => (rows.value = await fetchRows()),
    sum: () => sum.value,
    rows: () => rows.value,
    dispose() {},
  };
}

/** Ours first, then the three peers, then the floor. */
export const contenders: Record<string, (source: Source) => Contender> = {
  "nuxt-shapestore": shapestore,
  "Pinia by hand": piniaByHand,
  "Pinia Colada": piniaColada,
  "TanStack Query": tanstackQuery,
  "bare shallowRef": floor,
};
