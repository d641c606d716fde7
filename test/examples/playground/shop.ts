import { join } from "node:path";
import type { BrowserContext, Page } from "playwright-core";
import { expect } from "vitest";
import { nuxt, ROOT, startBuilt } from "../../support/app";
import { openPage } from "../../support/browser";
import { button, region, texts } from "./support";

const dir = join(ROOT, "playground");
export const app = { url: "" };

export async function api(method: string, path: string, body?: object, visitor = "Front desk") {
  const headers = { "content-type": "application/json", cookie: `visitor=${encodeURIComponent(visitor)}` };
  const response = await fetch(`${app.url}/api${path}`, { method, headers, body: JSON.stringify(body) });
  expect(response.ok, `${method} ${path}`).toBe(true);
  return response.status === 204 ? undefined : response.json();
}

export const open = (path = "/") => openPage(app.url + path);
export const setFailureRate = (failureRate: number) => api("PATCH", "/session", { failureRate });
export const titles = (page: Page) => texts(page.locator("tbody a"));
export const stock = (page: Page, title: string) => page.getByRole("group", { name: `Stock of ${title}` });
export const goTo = (page: Page, name: string) => page.getByRole("navigation").getByRole("link", { name }).click();
export const notice = (page: Page) =>
  page
    .getByRole("status")
    .filter({ has: button(page, "Dismiss") })
    .innerText();
export const errorAt = async (page: Page, label: string) => {
  const id = await page.getByLabel(label, { exact: true }).getAttribute("aria-describedby");
  return id && page.locator(`[id="${id}"]`).innerText();
};
export const queue = (page: Page) => texts(page.getByRole("list", { name: "Queue" }).getByRole("listitem"));
export const connected = (page: Page) => page.getByText("Connected", { exact: true }).waitFor();

/** Opens a page with live updates, as they are for a new visitor. */
export async function openLive(path = "/", browser?: BrowserContext) {
  await api("PATCH", "/session", { live: true });
  const opened = await openPage(app.url + path, browser);
  await connected(opened.page);
  return opened;
}

export async function storedCover(id: number) {
  const response = await fetch(app.url + (await api("GET", `/books/${id}`)).cover);
  return Buffer.from(await response.arrayBuffer());
}

export const lines = (page: Page, name = "To sell now") => texts(region(page, name).getByRole("link"));

/** Builds and serves it. Resolves to the function that stops it, which `beforeAll` calls at the end. */
export async function startPlayground() {
  await nuxt("build", dir);
  const { url, close } = await startBuilt(dir);
  app.url = url;
  return close;
}

export async function resetShops() {
  for (const visitor of ["Front desk", "Stockroom"]) {
    await api("PATCH", "/session", { latency: 0, failureRate: 0, live: false, secondTill: false }, visitor);
    await api("POST", "/books/restore", {}, visitor);
  }
}

/** Opens the dialog for a new book, and fills it in. */
export async function fillNewBook(page: Page, title: string) {
  await button(page, "New book").click();
  await page.getByLabel("Title", { exact: true }).fill(title);
  await page.getByLabel("Author", { exact: true }).selectOption("Jane Austen");
}
