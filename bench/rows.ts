import assert from "node:assert";
import { shallowRef } from "vue";
import { type Contender, contenders, floor, row, shapestore, sourceOf } from "./contenders.ts";
import { atLeast, atMost, interleave, printTable, time, type Verdict } from "./measure.ts";

/** Each returns the work for one round. Patches go to the upper half of the ids, and removals to the lower. */
export const OPERATIONS: Record<string, (count: number, round: number) => (contender: Contender) => void> = {
  "patch 1": (count, round) => (contender) =>
    contender.patch([{ id: count - 1 - ((round * 37) % (count / 2)), price: 100 + round }]),
  "patch 1,000"(count, round) {
    const parts = Array.from({ length: 1000 }, (_, index) => ({ id: (index * count) / 1000, price: 1000 + round }));
    return (contender) => contender.patch(parts);
  },
  add: (count, round) => (contender) => contender.add(row(count + round)),
  remove: (count, round) => (contender) => contender.remove((round * 7) % (count / 2)),
};

/** Median milliseconds, by work and then by contender. */
async function measure(
  count: number,
  rounds: number,
  makers: (typeof contenders)[string][],
): Promise<Record<string, number[]>> {
  const source = sourceOf(count);
  const loadOnce = async (make: (typeof makers)[number]): Promise<number> => {
    const contender = make(source);
    const ms = await time(() => contender.load().then(contender.sum));
    contender.dispose();
    return ms;
  };
  const times: Record<string, number[]> = {
    load: await interleave(
      makers.map((make) => () => loadOnce(make)),
      Math.min(rounds, 150),
    ),
  };

  const all = makers.map((make) => make(source));
  for (const contender of all) await contender.load();
  for (const [name, operation] of Object.entries(OPERATIONS)) {
    times[name] = await interleave(
      all.map((contender) => (round) => {
        const work = operation(count, round);
        return time(() => (work(contender), contender.sum()));
      }),
      rounds,
    );
  }
  const endings = all.map((contender) => JSON.stringify([contender.sum(), contender.rows()]));
  assert(
    new Set(endings).size === 1 && all[0]!.rows().length === count,
    "The contenders did not end with the same data.",
  );
  for (const contender of all) contender.dispose();
  return times;
}

/** Microseconds for a lookup by id, in the same 1,000 rows of a longer list, and kilobytes that a loaded list holds. */
async function lookupAndMemory(count: number): Promise<[lookup: number, memory: number]> {
  const heap = (): number => (globalThis.gc!(), globalThis.gc!(), process.memoryUsage().heapUsed);
  const source = sourceOf(count);
  const lists = Array.from({ length: 200_000 / count }, () => shapestore(source));
  const before = heap();
  for (const list of lists) await list.load();
  const memory = (heap() - before) / lists.length / 1000;

  const id = shallowRef(0);
  const item = lists[0]!.item(id);
  const [lookup] = await interleave(
    [
      () =>
        time(() => {
          for (let index = 0; index < 1000; index++) assert((id.value = (index * count) / 1000) === item.value!.id);
        }),
    ],
    300,
  );
  for (const list of lists) list.dispose();
  return [lookup!, memory];
}

export async function benchRows(): Promise<Verdict[]> {
  const times = await measure(10_000, 300, Object.values(contenders));
  const works = Object.keys(times);
  const ratio = (work: string): number => times[work]![0]! / Math.min(...times[work]!.slice(1, 4));
  printTable(
    "10,000 rows, median ms, with a sum view read again",
    ["", ...works],
    [
      ...Object.keys(contenders).map((name, index) => [name, ...works.map((work) => times[work]![index]!)]),
      ["ours ÷ fastest peer", ...works.map(ratio)],
    ],
  );

  const sizes: number[][] = [];
  const floors: number[][] = [];
  for (const count of [1000, 10_000, 100_000]) {
    const both = await measure(count, 70, [shapestore, floor]);
    sizes.push([count, ...works.map((work) => both[work]![0]!), ...(await lookupAndMemory(count))]);
    floors.push([count, ...works.map((work) => both[work]![1]!)]);
  }
  printTable("By size, median ms", ["rows", ...works, "1,000 lookups", "heap, kB"], sizes);
  printTable("The bare shallowRef by size, median ms", ["rows", ...works], floors);
  const growth = (column: number, from = 1): number => sizes[from + 1]![column]! / sizes[from]![column]!;

  const operations = Object.keys(OPERATIONS);
  const mean = operations.reduce((product, work) => product * ratio(work), 1) ** (1 / operations.length);
  return [
    atMost("writes ÷ fastest peer, geometric mean", mean, 1),
    atMost("writes ÷ fastest peer, worst", Math.max(...operations.map(ratio)), 2),
    atLeast(
      "Pinia by hand ÷ writes, least",
      Math.min(...operations.map((work) => times[work]![1]! / times[work]![0]!)),
      10,
    ),
    atMost("validated load ÷ fastest peer with Zod by hand, both through ofetch", ratio("load"), 0.9),
    atMost(
      "1,000 → 10,000 rows: growth of time, worst",
      Math.max(...works.map((_, index) => growth(index + 1, 0))),
      10,
    ),
    atMost("10,000 → 100,000 rows: growth of load time", growth(1), 10),
    atMost(
      "10,000 → 100,000 rows: growth of write time, worst",
      Math.max(...operations.map((_, index) => growth(index + 2))),
      10,
    ),
    atMost("10,000 → 100,000 rows: growth of memory", growth(works.length + 2), 10),
    // Caches make it a little slower in a longer list; a scan would make it 100 times slower.
    atMost("1,000 → 100,000 rows: growth of a lookup", growth(works.length + 1, 0) * growth(works.length + 1), 2),
  ];
}
