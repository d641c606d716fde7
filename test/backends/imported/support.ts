import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { useResourceItem, useResourceList, useStoreForm } from "nuxt-shapestore/runtime";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { importDocument } from "../../../src/cli/import";
import { ROOT, type RunningApp } from "../../support/app";
import { testScope } from "../../support/books";
import { onScreen, settled } from "../../support/screen";

interface Backend {
  /** Starts it, with its files in `dir`. */
  start(dir: string): Promise<RunningApp & { headers?: Record<string, string> }>;
  /** The path of its document, and what that document's paths are relative to. */
  document: string;
  base?: string;
  seed(send: Live["send"]): Promise<void>;
}

export type Live = ReturnType<typeof importLive>;

/** Runs a back end for the tests of one file, and imports the document that it serves. Nothing is edited. */
export function importLive(name: string, { start, document, base = "", seed }: Backend) {
  let dir: string;
  let server: Awaited<ReturnType<Backend["start"]>>;

  /** A request past the stores. It gives the reply's JSON, and `undefined` for a 404. */
  async function send(method: string, path: string, body?: object, more = {}) {
    const headers = { "content-type": "application/json", ...server.headers, ...more };
    const response = await fetch(server.url + base + path, { method, headers, body: body && JSON.stringify(body) });
    const text = await response.text();
    if (response.status === 404 && method === "GET") return;
    if (!response.ok) throw new Error(`${method} ${path} was answered ${response.status}: ${text}`);
    return text ? JSON.parse(text) : null;
  }

  const live = {
    send,
    stores: {} as Record<string, never>,
    report: "",
    /** Imports one store again, with these options of the app's own in its `.custom.ts`. */
    async customize(store: string, options: string) {
      const out = mkdtempSync(join(dir, "custom-"));
      const source = `import { createResource, inputFields } from "nuxt-shapestore/runtime";
        import { ${store}Options as imported } from "./${store}";
        export const ${store} = createResource({ ...imported, ${options} });`;
      writeFileSync(join(out, `${store}.custom.ts`), source);
      await importDocument({ source: server.url + document, out, only: [store] });
      return { ...live, stores: await import(join(out, "index.ts")) };
    },
    /** A new visitor. */
    visit: () => testScope({ action: { endpoint: server.url + base, headers: server.headers } }),
  };

  beforeAll(async () => {
    mkdirSync(join(ROOT, ".tmp"), { recursive: true });
    dir = mkdtempSync(join(ROOT, `.tmp/${name}-`));
    server = await start(dir);
    await seed(send);
    const out = join(dir, "stores");
    ({ report: live.report } = await importDocument({ source: server.url + document, out }));
    live.stores = await import(join(out, "index.ts"));
  }, 300_000);

  afterAll(async () => {
    await server?.close();
    rmSync(dir, { recursive: true, force: true });
  });
  return live;
}

/** Shows a list, and loads more until it has no more. */
export async function readToTheEnd(live: Live, store: string, input = {}) {
  const list = onScreen(live.visit(), () => useResourceList(live.stores[store], input));
  await settled(list);
  for (let pages = 1; !list.error.value && list.hasMore.value; pages++) {
    expect(pages, "the list has no end").toBeLessThan(50);
    await list.loadMore();
  }
  if (list.error.value) throw list.error.value;
  return list.rows.value;
}

/** Types values into a form, and saves it. */
export async function fillAndSave(form, values: object) {
  Object.assign(form.values, values);
  const result = await form.submit();
  const outcome = { status: form.status.value, errors: { ...form.errors.value }, error: form.error.value?.message };
  expect(outcome).toEqual({ status: "success", errors: {} });
  return result;
}

/** Opens a row in a form, as an edit page does. */
export async function openForm(live: Live, store: string, id, params = {}, options = {}) {
  const resource = live.stores[store];
  const key = typeof id === "object" ? id : { id };
  const { query, form } = onScreen(live.visit(), () => {
    // A resource without a `get` has its rows from the list.
    const query = resource.action.get
      ? useResourceItem(resource, id, { params })
      : useResourceList(resource, { params });
    const initial = () => query.row?.value ?? query.rows?.value.find((row) => Object.values(row).includes(id));
    return { query, form: useStoreForm(resource, "update", { initial, params: { ...params, ...key }, ...options }) };
  });
  await settled(query);
  if (query.error.value) throw query.error.value;
  return { form, query };
}

/** A job with a known `miss` must fail, so that the list of misses stays true. It then counts as skipped, not as passed. */
export function job(name: string, miss: string | undefined, test: () => Promise<unknown>) {
  if (!miss) return it(name, test);
  it(`misses "${name}"`, async ({ skip }) => {
    await expect(test()).rejects.toThrow();
    skip(miss);
  });
}

/** What is typed, and what the server then holds, where that differs. */
type Step = [typed: object, held?: object];

export interface Jobs {
  store: string;
  params?: object;
  /** The id of a row, as the server or the store has it. Default: its `id`. */
  idOf?(row): unknown;
  /** The server's own row, or its path. */
  held: (id, send: Live["send"]) => string | Promise<unknown>;
  create: Step;
  edit?: Step;
  clear?: Step;
  /** What an edit changes by itself. */
  moving?: string[];
  /** False where the API has no such operation. */
  opens?: boolean;
  deletes?: boolean;
  formOptions?: object;
  /** The jobs that fail, each with its cause. */
  misses?: { edit?: string; clear?: string };
}

/** Creates, opens, edits, clears a field of and deletes one row, each as a new visitor. The server is the judge. */
export function describeJobs(live: Live, jobs: Jobs) {
  const { store, params = {}, idOf = (row) => row.id, create, edit, clear, moving = [] } = jobs;
  let id;
  async function held() {
    const place = jobs.held(id, live.send);
    return typeof place === "string" ? live.send("GET", place) : place;
  }
  const steady = (row) => Object.fromEntries(Object.entries(row).filter(([key]) => !moving.includes(key)));

  async function change([typed, expected = typed]: Step) {
    const before = await held();
    expect(before).not.toMatchObject(expected);
    const { form } = await openForm(live, store, id, params, jobs.formOptions);
    await fillAndSave(form, typed);
    expect(steady(await held())).toEqual(steady({ ...before, ...expected }));
    expect(form.dirty.value).toBe(false);
  }

  describe(store, () => {
    it("creates a row through a form", async () => {
      const form = onScreen(live.visit(), () => useStoreForm(live.stores[store], "create", { params }));
      id = idOf(await fillAndSave(form, create[0]));
      expect(await held()).toMatchObject(create[1] ?? create[0]);
    });

    if (jobs.opens !== false) {
      it("opens it", async () => {
        const item = onScreen(live.visit(), () => useResourceItem(live.stores[store], id, { params }));
        await settled(item);
        expect([item.error.value, idOf(item.row.value ?? {})]).toEqual([null, idOf(await held())]);
      });
    }
    if (edit) job("edits it through a form, and changes nothing else", jobs.misses?.edit, () => change(edit));
    if (clear) job("clears a field, and changes nothing else", jobs.misses?.clear, () => change(clear));
    if (jobs.deletes !== false) {
      it("deletes it", async () => {
        expect(await held()).toBeDefined();
        const key = typeof id === "object" ? id : { id };
        await live.visit().run(() => live.stores[store].action.delete({ params: { ...params, ...key } }));
        expect(await held()).toBeUndefined();
      });
    }
  });
}

/** Calls `make` for 1 to `count`, one after the other. */
export async function times(count: number, make: (number: number) => Promise<unknown>) {
  for (let number = 1; number <= count; number++) await make(number);
}
