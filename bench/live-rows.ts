import assert from "node:assert";
import { BTreeIndex, createCollection, createLiveQueryCollection, eq } from "@tanstack/db";
import { belongsTo, createResource, createStoreScope, shape, useStoreRows } from "nuxt-shapestore/runtime";
import { type Row, row, rowShape } from "./contenders.ts";
import { atMost, interleave, median, printTable, time, type Verdict } from "./measure.ts";

const TOP = 50;
const AUTHORS = 200;

interface Author {
  id: number;
  name: string;
}

/** A live result, and the write that changes it. */
interface Live<Written, Read> {
  write(row: Written): void;
  read(): readonly Read[];
  dispose(): unknown;
}

const books = createResource({ name: "books", url: "/books", shape: rowShape });
const posts = createResource({
  name: "posts",
  url: "/posts",
  shape: shape((f) => ({ id: f.number(), title: f.string(), authorId: f.number() })),
});
const authors = createResource({
  name: "authors",
  url: "/authors",
  shape: shape((f) => ({ id: f.number(), name: f.string() })),
});

/** No two rows ever have one price, since the libraries break ties differently. */
const priceOf = (id: number, rank: number): number => rank + id / 1e6;
const booksOf = (count: number): Row[] =>
  Array.from({ length: count }, (_, id) => ({ ...row(id), price: priceOf(id, (id * 7919) % count) }));
const postsOf = (count: number) =>
  Array.from({ length: count }, (_, id) => ({ id, title: `Post ${id}`, authorId: id % AUTHORS }));
const authorsOf = (): Author[] => Array.from({ length: AUTHORS }, (_, id) => ({ id, name: `Author ${id}` }));

/** Writes go in as confirmed ones from its sync layer, which is its fastest way. */
function collectionOf<Item extends { id: number }>(items: Item[]) {
  let update!: (value: Item) => void;
  const collection = createCollection<Item, number>({
    getKey: ({ id }) => id,
    startSync: true,
    sync: {
      sync({ begin, write, commit, markReady }) {
        begin();
        for (const value of items.splice(0)) write({ type: "insert", value });
        commit();
        markReady();
        update = (value) => {
          begin();
          write({ type: "update", value });
          commit();
        };
      },
    },
  });
  return { collection, update };
}

async function ourTop(rows: Row[]): Promise<Live<Row, Row>> {
  const scope = createStoreScope();
  scope.run(() => books.model.rows.set(rows));
  const top = scope.run(() =>
    useStoreRows(books, "rows", { where: ({ inStock }) => inStock, sort: (a, b) => b.price - a.price, limit: TOP }),
  );
  return {
    write: (book) => scope.run(() => books.model.rows.patch(book)),
    read: () => top.rows.value,
    dispose: scope.dispose,
  };
}

async function theirTop(rows: Row[]): Promise<Live<Row, Row>> {
  const { collection, update } = collectionOf(rows);
  collection.createIndex(({ price }) => price, { indexType: BTreeIndex });
  const top = createLiveQueryCollection((query) =>
    query
      .from({ book: collection })
      .where(({ book }) => eq(book.inStock, true))
      .orderBy(({ book }) => book.price, "desc")
      .limit(TOP),
  );
  await top.preload();
  return { write: update, read: () => top.toArray, dispose: () => top.cleanup().then(() => collection.cleanup()) };
}

type Joined = { id: number; author?: Partial<Author> | null };

async function ourJoin(count: number): Promise<Live<Author, Joined>> {
  const scope = createStoreScope();
  const { rows } = await scope.run(() => {
    posts.model.rows.set(postsOf(count));
    authors.model.rows.set(authorsOf());
    return useStoreRows(posts, "rows", { include: { author: belongsTo(authors, "authorId") } });
  });
  return {
    write: (author) => scope.run(() => authors.model.rows.patch(author)),
    read: () => rows.value,
    dispose: scope.dispose,
  };
}

async function theirJoin(count: number): Promise<Live<Author, Joined>> {
  const [post, author] = [collectionOf(postsOf(count)), collectionOf(authorsOf())];
  post.collection.createIndex(({ authorId }) => authorId, { indexType: BTreeIndex });
  author.collection.createIndex(({ id }) => id, { indexType: BTreeIndex });
  const joined = createLiveQueryCollection((query) =>
    query
      .from({ post: post.collection })
      .join({ author: author.collection }, ({ post, author }) => eq(post.authorId, author.id))
      .select(({ post, author }) => ({ id: post.id, title: post.title, authorId: post.authorId, author })),
  );
  await joined.preload();
  return { write: author.update, read: () => joined.toArray, dispose: () => joined.cleanup() };
}

/** The row that each kind of step writes, given the top rows as they are. */
const STEPS: Record<string, (count: number, round: number, top: readonly Row[]) => Row> = {
  "a random row"(count, round) {
    const id = (round * 104_729) % count;
    return { ...row(id), price: priceOf(id, (round * 15_485_863) % count) };
  },
  "enters the window"(count, round) {
    const id = (round * 3 + 1) % count;
    return { ...row(id), price: priceOf(id, count + round) };
  },
  "leaves the window": (_, round, top) => ({ ...row(top[10]!.id), price: priceOf(top[10]!.id, -1 - round) }),
};

/** Includes what a library leaves to its watchers, or to a promise. */
function timeStep<Written>(live: Live<Written, unknown>, written: Written): Promise<number> {
  return time(async () => {
    live.write(written);
    live.read();
    await Promise.resolve();
  });
}

function assertSame<Read>(contenders: Live<never, Read>[], describe: (rows: readonly Read[]) => unknown): void {
  const [ours, theirs] = contenders.map((live) => describe(live.read()));
  assert.deepEqual(ours, theirs, "The contenders did not end with the same rows.");
}

async function measureSteps(count: number): Promise<[name: string, ours: number, theirs: number][]> {
  const contenders = [await ourTop(booksOf(count)), await theirTop(booksOf(count))];
  const results: [string, number, number][] = [];
  for (const [name, step] of Object.entries(STEPS)) {
    const jobs = contenders.map((live) => (round: number) => timeStep(live, step(count, round, live.read())));
    const [ours, theirs] = await interleave(jobs, 1500);
    assert(contenders[0]!.read().length === TOP);
    assertSame(contenders, (rows) => rows.map(({ id, price }) => [id, price]));
    results.push([name, ours!, theirs!]);
  }
  for (const live of contenders) await live.dispose();
  return results;
}

async function measureJoin(count: number): Promise<number[]> {
  const contenders = [await ourJoin(count), await theirJoin(count)];
  const rename = (round: number): Author => ({ id: round % AUTHORS, name: `Renamed ${round}` });
  const times = await interleave(
    contenders.map((live) => (round: number) => timeStep(live, rename(round))),
    200,
  );
  assert(contenders[0]!.read().length === count);
  assertSame(contenders, (rows) => new Map(rows.map(({ id, author }) => [id, author?.name])));
  for (const live of contenders) await live.dispose();
  return times;
}

/** Milliseconds from an array of rows to the first result, and the megabytes that are then held, the rows too. */
async function measureStart(start: typeof ourTop, count: number): Promise<[ms: number, megabytes: number]> {
  const heap = (): number => (globalThis.gc!(), globalThis.gc!(), process.memoryUsage().heapUsed);
  const kept: Live<Row, Row>[] = [];
  const times: number[] = [];
  const before = heap();
  for (let round = 0; round < 3; round++) {
    const rows = booksOf(count);
    times.push(await time(async () => void kept[kept.push(await start(rows)) - 1]!.read()));
    rows.length = 0;
  }
  const megabytes = (heap() - before) / kept.length / 1e6;
  for (const live of kept) await live.dispose();
  return [median(times), megabytes];
}

export async function benchLiveRows(): Promise<Verdict[]> {
  const [ourStart, theirStart] = [await measureStart(ourTop, 100_000), await measureStart(theirTop, 100_000)];
  const [short, long] = [await measureSteps(10_000), await measureSteps(100_000)];
  const join = await measureJoin(10_000);

  const line = (work: string, ours: number, theirs: number) => [work, ours, theirs, ours / theirs];
  printTable(
    "Live rows and relations, median ms",
    ["", "nuxt-shapestore", "TanStack DB", "÷"],
    [
      ...short.map(([name, ...times]) => line(`10,000 rows: ${name}`, ...times)),
      ...long.map(([name, ...times]) => line(`100,000 rows: ${name}`, ...times)),
      line("100,000 rows: first result", ourStart[0], theirStart[0]),
      line("100,000 rows: heap, MB", ourStart[1], theirStart[1]),
      line("rename an author of 10,000 joined rows", join[0]!, join[1]!),
    ],
  );
  const ratios = (steps: typeof short): number[] => steps.map(([, ours, theirs]) => ours / theirs);
  const mean = ratios(long).reduce((product, ratio) => product * ratio) ** (1 / long.length);
  return [
    atMost("a live top 50 of 10,000 rows ÷ TanStack DB, worst", Math.max(...ratios(short)), 0.5),
    atMost("the same of 100,000 rows, geometric mean", mean, 1),
    atMost("renaming a related row ÷ its join", join[0]! / join[1]!, 1),
    atMost("first result of 100,000 rows ÷ TanStack DB", ourStart[0] / theirStart[0], 0.5),
    atMost("heap of 100,000 rows ÷ TanStack DB", ourStart[1] / theirStart[1], 0.5),
  ];
}
