import assert from "node:assert";
import {
  createResource,
  createStoreScope,
  useResourceList,
  useStoreAction,
  useStoreModel,
} from "nuxt-shapestore/runtime";
import { createFetch } from "ofetch";
import { computed } from "vue";
import { type Contender, piniaColada, row, rowShape, sourceOf } from "./contenders.ts";
import { atMost, interleave, printTable, time, type Verdict } from "./measure.ts";
import { OPERATIONS } from "./rows.ts";

const WORKS = ["patch 1", "add", "remove"];

const books = createResource({
  name: "books",
  url: "/books",
  shape: rowShape,
  optimistic: true,
  matches: (book, { author }) => !author || book.author === author,
});

interface Setup {
  /** How many lists of 1,000 rows are cached off screen. */
  otherLists?: number;
  /** Caches a row that is in no list, so that the list cannot share the model's array. */
  strayRow?: boolean;
}

/** A resource with one list on screen. Its server never answers a write, until `refuseWrites`. */
function resource(count: number, { otherLists = 0, strayRow }: Setup = {}) {
  const [all, some] = [sourceOf(count), sourceOf(1000)];
  const waiting: ((response: Response) => void)[] = [];
  async function answer(url: unknown, init?: RequestInit): Promise<Response> {
    if (init?.method !== "GET") return new Promise((resolve) => waiting.push(resolve));
    if (String(url).endsWith("/-1")) return Response.json(row(-1));
    return String(url).includes("author") ? some() : all();
  }
  const scope = createStoreScope({ action: { fetch: createFetch({ fetch: answer }) } });
  const [list, model, update] = scope.run(
    () => [useResourceList(books), useStoreModel(books, "rows"), useStoreAction(books, "update")] as const,
  );
  const sum = computed(() => list.rows.value.reduce((total, book) => total + book.price, 0));

  const contender: Contender = {
    async load() {
      await list;
      if (strayRow) await scope.run(() => books.action.get({ params: { id: -1 } }));
      for (let index = 0; index < otherLists; index++) {
        await scope.run(() => books.action.list({ query: { author: `Author ${index}` } }));
        assert(scope.run(() => books.view.list.value.length) === 1000);
      }
    },
    patch: (parts) => model.patch(parts),
    add: (book) => model.add(book),
    remove: (id) => model.remove({ id }),
    sum: () => sum.value,
    rows: () => list.rows.value,
    dispose: scope.dispose,
  };
  return {
    ...contender,
    update: (id: number, price: number) => update.execute({ params: { id }, body: { price } }),
    async refuseWrites(writes: number) {
      while (waiting.length < writes) await new Promise(setImmediate);
      for (const resolve of waiting.splice(0)) resolve(Response.json({}, { status: 422 }));
    },
  };
}

function contendersFor(count: number): Contender[] {
  return [resource(count), resource(count, { strayRow: true }), piniaColada(sourceOf(count))];
}

/** Median milliseconds for each work, by contender. */
async function measureWrites(count: number, rounds: number, contenders: Contender[]): Promise<number[][]> {
  for (const contender of contenders) await contender.load();
  const times: number[][] = [];
  for (const name of WORKS) {
    const jobs = contenders.map((contender) => (round: number) => {
      const work = OPERATIONS[name]!(count, round);
      return time(() => (work(contender), contender.sum()));
    });
    times.push(await interleave(jobs, rounds));
  }
  const endings = contenders.map((contender) => JSON.stringify([contender.sum(), contender.rows()]));
  assert(
    new Set(endings).size === 1 && contenders[0]!.rows().length === count,
    "The contenders did not end with the same data.",
  );
  for (const contender of contenders) contender.dispose();
  return times;
}

/** Milliseconds to make that many optimistic writes, and to have the server refuse them all. */
async function measureOptimistic(counts: number[]): Promise<number[]> {
  const store = resource(10_000);
  await store.load();
  const before = store.sum();
  const jobs = counts.map(
    (count) => () =>
      time(async () => {
        const writes = Array.from({ length: count }, (_, index) => store.update(index * 20, 1000 + index));
        assert(store.sum() > before + count * 900);
        await Promise.all([store.refuseWrites(count), Promise.allSettled(writes)]);
        assert(store.sum() === before);
      }),
  );
  const times = await interleave(jobs, 25);
  store.dispose();
  return times;
}

export async function benchResources(): Promise<Verdict[]> {
  // A write to a short list takes microseconds, so it needs thousands of rounds until the engine has compiled it.
  for (let pass = 0; pass < 10; pass++) await measureWrites(1000, 480, contendersFor(1000));

  const table: (string | number)[][] = [];
  const ratios: number[] = [];
  const strayRatios: number[] = [];
  for (const [count, rounds] of [
    [1000, 480],
    [10_000, 300],
    [100_000, 100],
  ] as const) {
    const times = (await measureWrites(count, rounds, contendersFor(count))) as [number, number, number][];
    times.forEach(([ours, stray, colada], index) => {
      table.push([count, WORKS[index]!, colada, ours, ours / colada, stray / colada]);
      ratios.push(ours / colada);
      strayRatios.push(stray / colada);
    });
  }
  const head = ["rows", "work", "Pinia Colada", "resource", "÷ Colada", "with other rows cached ÷ Colada"];
  printTable("A resource's list: one write, and a sum read again, median ms", head, table);

  const crowd = await measureWrites(10_000, 300, [resource(10_000, { otherLists: 100 }), resource(10_000)]);
  printTable(
    "10,000 rows, median ms",
    ["other lists cached", ...WORKS],
    [
      ["100", ...crowd.map(([many]) => many!)],
      ["none", ...crowd.map(([, none]) => none!)],
    ],
  );

  const [few, many] = await measureOptimistic([50, 500]);
  printTable("Optimistic writes on 10,000 rows, made and rolled back, median ms", ["50", "500"], [[few!, many!]]);

  return [
    atMost("a resource's write ÷ Pinia Colada, worst", Math.max(...ratios), 1),
    atMost("the same with other rows cached, worst", Math.max(...strayRatios), 1),
    atMost("500 optimistic writes ÷ 50", many! / few!, 12),
    atMost(
      "a write with 100 other lists cached ÷ with none, worst",
      Math.max(...crowd.map(([all, none]) => all! / none!)),
      1.2,
    ),
  ];
}
