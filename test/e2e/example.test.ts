import { once } from "node:events";
import { join } from "node:path";
import jsonServer from "json-server";
import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../support/app";
import { openPage } from "../support/browser";

const dir = join(ROOT, "test/fixtures/example");
const seed = () => ({
  books: [
    { id: 1, title: "Dune", price: 9 },
    { id: 2, title: "Emma", price: 7 },
  ],
  authors: [
    { id: 1, name: "Verne", country: "FR" },
    { id: 2, name: "Austen", country: "GB" },
    { id: 3, name: "Hugo", country: "FR" },
  ],
});
const router = jsonServer.router(seed());
const api = jsonServer
  .create()
  .use(jsonServer.defaults({ logger: false }), router)
  .listen(0, "127.0.0.1");
let app: RunningApp;

beforeAll(async () => {
  if (!api.listening) await once(api, "listening");
  await nuxt("build", dir);
  app = await startBuilt(dir, { NUXT_PUBLIC_SHAPESTORE_ACTION_ENDPOINT: `http://127.0.0.1:${api.address().port}` });
});
beforeEach(() => void router.db.setState(seed()));
afterAll(async () => {
  await app?.close();
  api.close();
});

it("renders the rows in the first HTML, and hydrates with no request", async () => {
  const { page, html, requests } = await openPage(app.url);
  expect(html).toContain("Dune: 9");
  expect(await page.locator("li a").allTextContents()).toEqual(["Dune: 9", "Emma: 7"]);
  expect(requests).toEqual([]);
});

it("creates, edits and deletes against json-server", async () => {
  const { page, requests } = await openPage(app.url);
  const rows = () => page.locator("li a").allTextContents();

  await page.getByLabel("Title").fill("Ulysses");
  await page.getByText("Add").click();
  await expect.poll(rows).toEqual(["Dune: 9", "Emma: 7", "Ulysses: 1"]);
  await page.getByText("Raise").nth(1).click();
  await expect.poll(rows).toEqual(["Dune: 9", "Emma: 8", "Ulysses: 1"]);
  await page.getByText("Delete").first().click();
  await expect.poll(rows).toEqual(["Emma: 8", "Ulysses: 1"]);

  expect(requests).toEqual(["POST /books", "PATCH /books/2", "DELETE /books/1"]);
  expect(router.db.getState().books).toEqual([
    { id: 2, title: "Emma", price: 8 },
    { id: 3, title: "Ulysses", price: 1 },
  ]);
});

it("loads a page on client navigation, and again on the way back", async () => {
  const { page, requests } = await openPage(app.url);
  await page.getByText("Emma").click();
  expect(await page.locator("h1").textContent()).toBe("Emma");
  await page.goBack();
  await page.locator("li").first().waitFor();
  expect(requests).toEqual(["GET /books/2", "GET /books"]);
});

it("answers with the API's status when the page throws it", async () => {
  expect((await fetch(`${app.url}/books/99`, { headers: { accept: "text/html" } })).status).toBe(404);
});

it("pages and edits a resource, with two lists on screen", async () => {
  const { page, html, requests } = await openPage(`${app.url}/authors`);
  const lists = () =>
    Promise.all(
      ["#all", "#french"].map((list) => page.locator(`${list} :is(h2, span)`).allTextContents().then(String)),
    );
  expect(html).toContain("Hugo");
  expect(await lists()).toEqual(["3,Verne,Austen", "2,Verne,Hugo"]);
  expect(requests).toEqual([]);

  await page.locator("#all").getByText("More").click();
  await expect.poll(lists).toEqual(["3,Verne,Austen,Hugo", "2,Verne,Hugo"]);
  await page.locator("#french").getByText("Shout").last().click();
  await expect.poll(lists).toEqual(["3,Verne,Austen,HUGO", "2,Verne,HUGO"]);
  await page.getByText("Add").click();
  await expect.poll(lists).toEqual(["4,Verne,Austen,HUGO,Sand", "3,Verne,HUGO"]);
  await page.locator("#all").getByText("Delete").first().click();
  await expect.poll(lists).toEqual(["3,Austen,HUGO,Sand", "2,HUGO,Sand"]);
  expect(router.db.getState().authors.map(({ name }) => name)).toEqual(["Austen", "HUGO", "Sand"]);
});
