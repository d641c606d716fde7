import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../support/app";
import { hydrated, newVisitor, openPage } from "../support/browser";

// `openPage` fails a test on any console error, and so on "Hydration completed but contains mismatches".

const dir = join(ROOT, "test/fixtures/state");
let app: RunningApp;

beforeAll(async () => {
  await nuxt("build", dir);
  app = await startBuilt(dir);
});
afterAll(() => app?.close());

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 20_000 });
const notes = (page: Page) => eventually(() => page.locator("li").allTextContents());
const click = (page: Page, name: string) => page.getByRole("button", { name }).click();

async function add(page: Page, text: string) {
  await page.getByLabel("Text").fill(text);
  await click(page, "Add");
}

async function reload(page: Page) {
  await page.reload();
  await hydrated(page);
}

/** Reads a key of the page's storage, after writing `text` to it if that is given. */
function stored(page: Page, storage: string, key: string, text?: string) {
  return page.evaluate(
    async ({ storage, key, text }) => {
      if (storage === "local") {
        if (text) localStorage.setItem(key, text);
        return localStorage.getItem(key);
      }
      const result = <Value>(request: IDBRequest<Value>) =>
        new Promise<Value>((resolve) => (request.onsuccess = () => resolve(request.result)));
      const table = (await result(indexedDB.open("app"))).transaction("state", "readwrite").objectStore("state");
      if (text) table.put(text, key);
      return ((await result(table.get(key))) as string | undefined) ?? null;
    },
    { storage, key, text },
  );
}

it("undoes and redoes", async () => {
  const { page } = await openPage(`${app.url}/notes/local`);
  expect(await page.getByText("Undo").isDisabled()).toBe(true);
  await add(page, "Milk");
  await add(page, "Eggs");
  await click(page, "Undo");
  await notes(page).toEqual(["Milk 2026"]);
  await click(page, "Undo");
  await notes(page).toEqual([]);
  expect(await page.getByText("Undo").isDisabled()).toBe(true);
  await click(page, "Redo");
  await notes(page).toEqual(["Milk 2026"]);

  await reload(page);
  await notes(page).toEqual(["Milk 2026"]);
  expect(await page.getByText("Undo").isDisabled()).toBe(true);
});

describe.each(["local", "indexed"])("persisted in %s storage", (storage) => {
  const key = `shapestore:${storage}`;
  const url = () => `${app.url}/notes/${storage}`;

  async function twoTabs() {
    const visitor = await newVisitor();
    return [(await openPage(url(), visitor)).page, (await openPage(url(), visitor)).page] as const;
  }

  it("comes back after a reload, with no hydration warning", async () => {
    const { page } = await openPage(url());
    await add(page, "Milk");
    await eventually(() => stored(page, storage, key)).toContain("Milk");

    const html = await (await page.reload())!.text();
    await notes(page).toEqual(["Milk 2026"]);
    expect(html).toContain("No notes");
  });

  it("shows each tab what the other one writes", async () => {
    const [first, second] = await twoTabs();
    await add(first, "Milk");
    await notes(second).toEqual(["Milk 2026"]);
    await add(second, "Eggs");
    await notes(first).toEqual(["Milk 2026", "Eggs 2026"]);
  });

  it("logs every tab out, and leaves nothing stored", async () => {
    const [first, second] = await twoTabs();
    await add(first, "Milk");
    await notes(second).toEqual(["Milk 2026"]);
    await click(second, "Log out");
    await notes(first).toEqual([]);
    expect(await stored(first, storage, key)).toBeNull();
  });

  it("migrates version 1 to version 2", async () => {
    const { page } = await openPage(url());
    const version1 = '{"format":1,"version":1,"models":[{"list":1},[2],{"id":3,"title":4},"a","Old"]}';
    await stored(page, storage, key, version1);
    await reload(page);
    await notes(page).toEqual(["Old 2020"]);
    await eventually(() => stored(page, storage, key)).toContain('"version":2');
    await reload(page);
    await notes(page).toEqual(["Old 2020"]);
  });

  it("sets unreadable data aside, and goes on", async () => {
    const { page, problems } = await openPage(url());
    await stored(page, storage, key, '{"format":1,"ver');
    await reload(page);
    await add(page, "Milk");
    await eventually(() => stored(page, storage, key)).toContain("Milk");
    expect(await stored(page, storage, `${key}:backup`)).toBe('{"format":1,"ver');
    await eventually(() => problems.splice(0)).toEqual([expect.stringContaining(`set aside under "${key}:backup"`)]);
  });
});

it("loses no note when two tabs write to IndexedDB at once", async () => {
  const visitor = await newVisitor();
  const tabs = [
    await openPage(`${app.url}/notes/indexed`, visitor),
    await openPage(`${app.url}/notes/indexed`, visitor),
  ];
  await Promise.all(
    tabs.map(({ page }) =>
      page.evaluate(async () => {
        for (let count = 0; count < 25; count++) {
          document.querySelector<HTMLElement>("#add")!.click();
          await new Promise((resolve) => setTimeout(resolve));
        }
      }),
    ),
  );
  for (const { page } of tabs) await notes(page).toHaveLength(50);
});

it("renders a lazy view on the server, and runs it in the browser only after a change", async () => {
  const { page, html } = await openPage(`${app.url}/quote`);
  expect(html).toContain("<p>10 from the server</p>");
  expect(await page.locator("p").textContent()).toBe("10 from the server");
  await page.getByLabel("Quantity").fill("3");
  await eventually(() => page.locator("p").textContent()).toBe("15 from the browser");
});

it("renders and hydrates a lazy view's failure", async () => {
  const { page, html } = await openPage(`${app.url}/quote?quantity=10`);
  expect(html).toContain("<p>Out of stock</p>");
  expect(await page.locator("p").textContent()).toBe("Out of stock");
});

it.each(["public", "server"])("has no devtools or hot reload code in .output/%s", async (part) => {
  const entries = await readdir(join(dir, ".output", part), { recursive: true, withFileTypes: true });
  const scripts = entries.filter((entry) => entry.isFile() && /\.[cm]?js$/.test(entry.name));
  const code = (await Promise.all(scripts.map((file) => readFile(join(file.parentPath, file.name), "utf8")))).join();
  expect(code.includes("[shapestore]")).toBe(true);
  const marks = [
    "plugin:devtools",
    "@harlem/plugin-devtools",
    "shapestore:actions",
    "shapestore:resources",
    "shapestore:dev",
  ];
  expect(marks.filter((mark) => code.includes(mark))).toEqual([]);
});
