import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import jsonServer from "json-server";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { createSSRApp } from "vue";
import { renderToString } from "vue/server-renderer";
import { createStoreScope, loadResourceRows, useResourceList } from "../../src/runtime";
import { ROOT } from "../support/app";
import { examplesOf, writeFiles } from "../support/docs";
import { startBackend } from "./support/backend";
import { django } from "./support/django";
import { pocketbase } from "./support/pocketbase";
import { LABELS, TICKETS } from "./support/seed";

const examples = examplesOf("docs/how-to/backends.md");

/** Loads a recipe's stores from the page, and the example after them as a component's `setup`. */
async function importRecipe(name) {
  const at = examples.findIndex(({ file }) => file === `app/stores/${name}.ts`);
  const dir = join(ROOT, `.tmp/recipe-${name}`);
  writeFiles(dir, {
    "recipe.ts": `
      import { belongsTo, createResource, useResourceItem, useResourceList } from "../../src/runtime";
      ${examples[at].code}
      export async function setup(defineProps) {
        ${examples[at + 1].code}
        return { rows, total, row };
      }`,
  });
  return import(join(dir, "recipe.ts"));
}

/** json-server with the seed, and as much of a running back end's interface as these tests use. */
async function startJsonServer() {
  const seed = () => ({
    labels: LABELS.map((name, at) => ({ id: at + 1, name })),
    tickets: TICKETS.map((row, at) => ({ ...row, id: at + 1, labels: row.labels.map((n) => LABELS.indexOf(n) + 1) })),
  });
  const router = jsonServer.router(seed());
  const server = jsonServer.create().use(jsonServer.bodyParser, router).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    keys: { shop: "shop", "shop/cart": 1 },
    tickets: () =>
      router.db.getState().tickets.map((row) => ({ ...row, labels: row.labels.map((id) => LABELS[id - 1]) })),
    reset: () => void router.db.setState(seed()),
    close: () => server.close(),
  };
}

it("shows the Python that the tested Django project has", () => {
  const source = ["views.py", "pagination.py"]
    .map((file) => readFileSync(join(ROOT, "test/backends/django/tracker", file), "utf8"))
    .join("");
  const shown = examples.filter(({ language }) => language === "python");
  expect(shown).toHaveLength(2);
  for (const { code } of shown) expect(source).toContain(code);
});

describe.each([
  { title: "Django REST Framework", file: "django", prefix: "django", start: () => startBackend(django) },
  { title: "PocketBase", file: "pocketbase", prefix: "pocketbase", start: () => startBackend(pocketbase) },
  { title: "json-server", file: "json-server", prefix: "json", start: startJsonServer },
])("the recipe for $title", ({ file, prefix, start }) => {
  let server, recipe;

  beforeAll(async () => {
    recipe = await importRecipe(file);
    server = await start();
  });
  beforeEach(async () => void (await server.reset()));
  afterAll(() => server?.close());

  function newScope() {
    const scope = createStoreScope({ action: { endpoint: server.url } });
    onTestFinished(scope.dispose);
    return scope;
  }

  /** Runs `setup` in a server's render, and gives its result. */
  async function render(setup) {
    const scope = newScope();
    let result;
    const app = createSSRApp({ setup: async () => void (result = await setup()), render: () => "" }).use(scope);
    await scope.run(() => renderToString(app));
    return result;
  }

  it("lists a project's open tickets, and opens one with its labels", async () => {
    const props = { project: server.keys.shop, id: server.keys["shop/cart"] };
    const { rows, total, row } = await render(() => recipe.setup(() => props));

    const open = TICKETS.filter(({ project, status }) => project === "shop" && status === "open");
    expect(rows.value.map(({ title }) => title)).toEqual(open.map(({ title }) => title));
    expect(total.value).toBe(5);
    expect(row.value.description).toBe("Notes on cart in the shop.");
    expect(row.value.labels.map(({ name }) => name)).toEqual(["bug", "urgent"]);
  });

  if (file === "pocketbase") {
    it("keeps a quote in a value out of the filter's expression", async () => {
      const found = await newScope().run(() =>
        loadResourceRows(recipe.pocketbaseLabels, "name", ['" || name!="', "bug"]),
      );
      expect(found.map(({ name }) => name)).toEqual(["bug"]);
    });
  }

  it("creates, edits and deletes a ticket", async () => {
    const { create, update, delete: remove } = recipe[`${prefix}Tickets`].action;
    const project = server.keys.shop;
    const parent = file === "django" ? { project } : {};
    const saved = () => server.tickets().filter(({ description }) => description === "By card.");
    const body = { project, slug: "pay", title: "Pay", status: "open", description: "By card." };

    await newScope().run(async () => {
      const bug = (await recipe[`${prefix}Labels`].action.list()).find(({ name }) => name === "bug");
      const created = await create({ params: parent, body: { ...body, labels: [bug.id] } });
      expect(saved()).toMatchObject([{ project: "shop", title: "Pay", status: "open", labels: ["bug"] }]);

      const params = { ...parent, id: created.id ?? created.slug };
      await update({ params, body: { status: "closed" } });
      expect(saved()).toMatchObject([{ project: "shop", title: "Pay", status: "closed", labels: ["bug"] }]);

      await remove({ params });
      expect(saved()).toEqual([]);
      expect(server.tickets()).toHaveLength(TICKETS.length);
    });
  });

  it("pages a long list, and loads more than a page of rows by their ids", async () => {
    const labels = recipe[`${prefix}Labels`];
    const created = [];
    await newScope().run(async () => {
      for (let n = 10; n < 70; n++) created.push(await labels.action.create({ body: { name: `label ${n}` } }));
    });

    const { rows, total, hasMore } = await render(() => useResourceList(labels));
    expect([rows.value.length, total.value, hasMore.value]).toEqual([20, 64, true]);

    const wanted = created.slice(5);
    const ids = wanted.map(({ id }) => id);
    const found = await newScope().run(() => loadResourceRows(labels, "id", ids));
    expect(found.toSorted((a, b) => a.name.localeCompare(b.name))).toEqual(wanted);
  });
});
