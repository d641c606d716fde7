import * as fc from "fast-check";
import { createStore, createStoreScope } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bookShape } from "../support/books";
import { bookResource, type Held, type RestApi, restApi, someBooks } from "../support/rest";

// For a longer search: PROPERTY_SEED=7 PROPERTY_RUNS=2000 vitest run --project unit optimistic-property
const seed = Number(process.env.PROPERTY_SEED ?? 1);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 40);

type Books = ReturnType<typeof bookResource>;
type Hooks = { pre(): void };

const STORES: Record<string, (hooks: Hooks) => Books> = {
  "an optimistic resource": (hooks) => bookResource({ optimistic: true, request: { hooks } }),
  "a resource": (hooks) => bookResource({ request: { hooks } }),
  "a store of optimistic actions"(hooks) {
    const request = { hooks, optimistic: true, concurrent: "allow" } as const;
    return createStore({
      name: "books",
      model: ({ many }) => ({ rows: many(bookShape) }),
      view: ({ from }) => ({ list: from("rows") }),
      action: ({ api }) => ({
        list: api.get({ ...request, url: "/books" }, { model: "rows", mode: "set" }),
        get: api.get({ ...request, url: "/books/:id" }, { model: "rows", mode: "patch" }),
        create: api.post({ ...request, url: "/books" }, { model: "rows", mode: "add" }),
        update: api.patch({ ...request, url: "/books/:id" }, { model: "rows", mode: "patch" }),
        replace: api.put({ ...request, url: "/books/:id" }, { model: "rows", mode: "patch" }),
        delete: api.delete({ ...request, url: "/books/:id" }, { model: "rows", mode: "remove" }),
      }),
    }) as never;
  },
};

const CALLS = ["list", "list", "get", "create", "create", "title", "price", "replace", "delete"] as const;
const SERVER_MOVES = ["apply", "apply", "apply", "answer", "answer", "answer", "answer", "refuse"] as const;
const step = fc.tuple(fc.constantFrom(...CALLS, ...SERVER_MOVES), fc.nat(11));
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** Plays the steps. Each waits for all that it sets off, so a seed always gives the same order of events. */
async function play(api: RestApi, define: (hooks: Hooks) => Books, steps: Step[]) {
  let unseen = 0;
  const books = define({ pre: () => void unseen++ });
  const calls: Promise<unknown>[] = [];
  const open: (Held & { applied?: boolean })[] = [];
  const callOf = ({ request }: Held) => Number(request.headers["x-call"]);

  function call(kind: (typeof CALLS)[number], pick: number) {
    const rows = books.view.list.value;
    const row = rows[rows.length - 1 - (pick % rows.length)];
    const serial = calls.length;
    const headers = { "x-call": String(serial) };
    const body = { title: `Title ${serial}`, price: serial };
    if (kind === "list") return books.action.list({ headers });
    if (kind === "create" || !row) return books.action.create({ headers, body });
    const options = { headers, params: { id: row.id } };
    if (kind === "get" || kind === "delete") return books.action[kind](options);
    if (kind === "replace") return books.action.replace({ ...options, body: { ...row, ...body } });
    return books.action.update({ ...options, body: { [kind]: body[kind] } });
  }

  async function move([kind, pick]: Step) {
    const held = open[pick % open.length];
    if (kind !== "apply" && kind !== "answer" && kind !== "refuse") {
      const expected = (error: Error & { status?: number }) =>
        expect(error.status ?? error.message).toSatisfy((cause) => /^(404|422)$|never created/.test(String(cause)));
      calls.push(call(kind, pick).catch(expected));
    } else if (held && kind === "apply") Object.assign(held, { applied: true }).apply();
    else if (held) {
      open.splice(open.indexOf(held), 1);
      held[held.applied ? "answer" : kind]();
      await calls[callOf(held)];
    }
    await new Promise(setImmediate);
    for (; unseen; unseen--) open.push(await api.next());
    open.sort((a, b) => callOf(a) - callOf(b));

    const ids = books.view.list.value.map(({ id }) => id);
    expect(ids, "no row is shown twice").toEqual([...new Set(ids)]);
    const written = open.flatMap(({ request }) => (/GET|POST/.test(request.method) ? [] : request.path));
    expect(written, "one write to a row at a time").toEqual([...new Set(written)]);
    for (const { request } of open) expect(request.url + request.text, "no temporary id is sent").not.toMatch(/-\d/);
  }

  for (const next of [["list", 0], ["answer", 0], ...steps] as Step[]) await move(next);
  for (let turn = 0; open.length; turn++) await move(["answer", steps[turn]?.[1] ?? 0]);
  await Promise.all(calls);
  expect(books.view.list.value.toSorted((a, b) => a.id - b.id)).toEqual(api.rows);
}

it.each(Object.keys(STORES))(
  "leaves %s equal to the server, whatever fails and whichever reply comes first",
  { timeout: 60_000 + numRuns * 1000 },
  async (name) => {
    const api = await restApi();
    api.hold();
    const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: "max" }), async (steps) => {
      api.rows.splice(0, Infinity, ...someBooks(2));
      const scope = createStoreScope({ action: { endpoint: api.url } });
      await scope.run(() => play(api, STORES[name]!, steps)).finally(scope.dispose);
    });
    await fc.assert(property, { seed, numRuns });
  },
);
