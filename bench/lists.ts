import assert from "node:assert";
import { createResource, createStoreScope, useResourceList } from "nuxt-shapestore/runtime";
import { createFetch } from "ofetch";
import { effectScope, nextTick, watchEffect } from "vue";
import { type Row, row, rowShape } from "./contenders.ts";
import { atMost, interleave, printTable, time, type Verdict } from "./measure.ts";

const ROWS_PER_LIST = 20;

const books = createResource({
  name: "books",
  url: "/books",
  shape: rowShape,
  matches: (book, { author }) => book.author === author,
});

/** A page with that many lists on screen, each of its own rows. An effect stands for the component of each. */
async function openLists(count: number) {
  const rows = Array.from({ length: count * ROWS_PER_LIST }, (_, id): Row => ({ ...row(id), author: `${id % count}` }));
  const byAuthor = Object.groupBy(rows, ({ author }) => author);
  async function answer(url: unknown, init?: RequestInit): Promise<Response> {
    if (init?.method === "GET") return Response.json(byAuthor[String(url).split("=")[1]!]);
    return Response.json(Object.assign(rows[0]!, JSON.parse(init!.body as string)));
  }
  const scope = createStoreScope({ action: { fetch: createFetch({ fetch: answer }) } });
  const prices: number[] = [];
  const lists = scope.run(() =>
    effectScope().run(() =>
      Array.from({ length: count }, (_, index) => {
        const list = useResourceList(books, { query: { author: `${index}` } });
        watchEffect(() => (prices[index] = list.rows.value[0]?.price ?? NaN));
        return list;
      }),
    ),
  )!;
  await Promise.all(lists);

  return {
    async patch(price: number) {
      scope.run(() => books.model.rows.patch({ id: 0, price }));
      await nextTick();
      assert(prices[0] === price);
    },
    async update(price: number) {
      await scope.run(() => books.action.update({ params: { id: 0 }, body: { price } }));
      assert(lists.every(({ loading }) => loading.value));
      await scope.run(() => books.action.list.whenIdle());
      await nextTick();
      assert(prices[0] === price);
    },
    dispose: scope.dispose,
  };
}

export async function benchLists(): Promise<Verdict[]> {
  const pages = [await openLists(20), await openLists(200)];
  const works = [
    ["a direct patch", "patch", 500],
    ["an update, and the refetch of every list", "update", 100],
  ] as const;
  const results: [string, number, number, number][] = [];
  for (const [name, work, rounds] of works) {
    const jobs = pages.map((page) => (round: number) => time(() => page[work](1000 + round)));
    const [few, many] = await interleave(jobs, rounds);
    results.push([name, few!, many!, many! / few!]);
  }
  for (const page of pages) page.dispose();
  printTable("A write with many lists on screen, median ms", ["", "20 lists", "200 lists", "200 ÷ 20"], results);
  return results.map(([name, , , ratio]) => atMost(`${name}, 200 lists ÷ 20`, ratio, 12));
}
