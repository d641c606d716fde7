import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../support/app";
import { hydrated, newVisitor, openPage } from "../support/browser";
import {
  button,
  eventually,
  expectAccessible,
  expectFailures,
  hold,
  isFocused,
  region,
  tabTo,
  texts,
} from "./playground-support";

const dir = join(ROOT, "playground");
let app: RunningApp;

async function api(method: string, path: string, body?: object, visitor = "Front desk") {
  const headers = { "content-type": "application/json", cookie: `visitor=${encodeURIComponent(visitor)}` };
  const response = await fetch(`${app.url}/api${path}`, { method, headers, body: JSON.stringify(body) });
  expect(response.ok, `${method} ${path}`).toBe(true);
  return response.status === 204 ? undefined : response.json();
}

const open = (path = "/") => openPage(app.url + path);
const setFailureRate = (failureRate: number) => api("PATCH", "/session", { failureRate });
const titles = (page: Page) => texts(page.locator("tbody a"));
const stock = (page: Page, title: string) => page.getByRole("group", { name: `Stock of ${title}` });
const goTo = (page: Page, name: string) => page.getByRole("navigation").getByRole("link", { name }).click();
const notice = (page: Page) =>
  page
    .getByRole("status")
    .filter({ has: button(page, "Dismiss") })
    .innerText();
const errorAt = async (page: Page, label: string) => {
  const id = await page.getByLabel(label, { exact: true }).getAttribute("aria-describedby");
  return id && page.locator(`[id="${id}"]`).innerText();
};

beforeAll(async () => {
  await nuxt("build", dir);
  app = await startBuilt(dir);
});
beforeEach(async () => {
  for (const visitor of ["Front desk", "Stockroom"]) {
    await api("PATCH", "/session", { latency: 0, failureRate: 0 }, visitor);
    await api("POST", "/books/restore", {}, visitor);
  }
});
afterAll(() => app?.close());

describe("the catalogue", () => {
  it("renders the URL's page on the server, then pages and searches", async () => {
    const { page, html, requests } = await open("/?page=2");
    expect(html).toContain("Jane Eyre");
    expect(await titles(page)).toHaveLength(8);
    expect(requests).toEqual([]);

    await button(page, "Next").click();
    await eventually(() => titles(page)).toContain("Carmilla");
    await page.getByRole("searchbox").pressSequentially("jane austen");
    await eventually(() => titles(page)).toEqual(["Pride and Prejudice", "Emma", "Persuasion"]);
    expect(new URL(page.url()).search).toBe("?q=jane+austen");

    await page.getByRole("searchbox").fill("no such book");
    await button(page, "Show all books").click();
    await eventually(() => titles(page)).toContain("Dracula");
  });

  it("shows edits before the server has answered, and keeps them", async () => {
    const { page } = await open();
    const release = await hold(page, "PATCH", /books/);
    await button(stock(page, "Dracula"), "One more").dblclick();
    await page.getByLabel("Price of Dracula").fill("11");
    await page.keyboard.press("Enter");
    expect(await stock(page, "Dracula").innerText()).toBe("10");
    expect(await page.getByLabel("Price of Dracula").inputValue()).toBe("11.00");
    expect(await api("GET", "/books/7")).toMatchObject({ stock: 8, price: 8.5 });

    release();
    await eventually(() => api("GET", "/books/7")).toMatchObject({ stock: 10, price: 11 });
    await eventually(() => page.locator("tr[aria-busy=true]").count()).toBe(0);
    expect(await stock(page, "Dracula").innerText()).toBe("10");
  });

  it("refuses a price that does not fit the shape, and sends nothing", async () => {
    const { page, requests } = await open();
    await page.getByLabel("Price of Dracula").fill("-1");
    await page.keyboard.press("Enter");
    expect(await notice(page)).toContain("The price must be above zero.");
    expect(await page.getByLabel("Price of Dracula").inputValue()).toBe("8.50");
    expect(requests).toEqual([]);
  });

  it("creates and deletes a book", async () => {
    const { page } = await open();
    await button(page, "New book").click();
    await button(page, "Add the book").click();
    expect(await errorAt(page, "Title")).toBe("Give the book a title.");
    await expectAccessible(page);
    await page.getByLabel("Title", { exact: true }).fill("Kim");
    await page.getByLabel("Author").fill("Rudyard Kipling");
    await button(page, "Add the book").click();
    await eventually(async () => (await titles(page))[0]).toBe("Kim");
    await page.getByText("31 titles").waitFor();

    await button(page, "Delete Kim").click();
    expect(await titles(page)).not.toContain("Kim");
    await eventually(() => api("GET", "/books")).toMatchObject({ total: 30 });
  });

  it("steps back when the last page loses its last row", async () => {
    for (const id of [1, 2, 3, 4, 5]) await api("DELETE", `/books/${id}`);
    const { page } = await open("/?page=4");
    await button(page, "Delete The Monk").click();
    await page.getByText("Page 3 of 3").waitFor();
    await eventually(() => titles(page)).toHaveLength(8);
  });
});

describe("a failing API", () => {
  it("rolls back an edit and a delete", async () => {
    const { page, problems } = await open();
    const tuned = page.waitForResponse(/session/);
    await page.getByLabel("Failure rate").press("End");
    await tuned;

    const releaseEdit = await hold(page, "PATCH", /books/);
    await button(stock(page, "Dracula"), "One more").click();
    expect(await stock(page, "Dracula").innerText()).toBe("9");
    releaseEdit();
    expect(await notice(page)).toContain("Dracula was not saved.");
    expect(await stock(page, "Dracula").innerText()).toBe("8");

    const before = await titles(page);
    const releaseDelete = await hold(page, "DELETE", /books/);
    await button(page, "Delete Middlemarch").click();
    expect(await titles(page)).not.toContain("Middlemarch");
    releaseDelete();
    await eventually(() => titles(page)).toEqual(before);
    // The PATCH is sent once, and the DELETE three times.
    await expectFailures(problems, 503, 503, 503, 503);
  });

  it("retries a read, and logs both attempts", async () => {
    const { page, problems } = await open();
    await setFailureRate(50);
    await button(page, "Next").click();
    await eventually(() => titles(page)).toContain("Emma");
    expect(await texts(page.getByRole("list", { name: "Latest requests" }).locator("li"))).toEqual([
      "GET /api/books 200",
      "GET /api/books 503",
    ]);
    await expectFailures(problems, 503);
  });

  it.each(["/", "/shelves", "/books/7"])("renders the error of %s on the server, and recovers", async (path) => {
    await setFailureRate(100);
    const { page, html, problems, requests } = await open(path);
    expect(html).toContain("could not be loaded");
    expect(requests).toEqual([]);
    await expectAccessible(page);
    await expectFailures(problems, ...(path === "/books/7" ? [503] : []));

    await setFailureRate(0);
    const release = await hold(page, "GET", /api/);
    await button(page, "Try again").click();
    await page.getByRole("progressbar", { name: "Loading" }).waitFor();
    release();
    await eventually(() => page.locator("main").innerText()).toContain("Dracula");
    expect(await page.locator("main").getByRole("alert").count()).toBe(0);
  });
});

describe("a book's page", () => {
  it("shows the shape's and the server's errors at their fields, then saves the changes alone", async () => {
    const { page, problems } = await open("/books/7");
    await page.getByLabel("Year").fill("2001");
    expect(await errorAt(page, "Year")).toBe("We sell classics: 1930 or earlier.");
    await button(page, "Discard changes").click();
    expect(await page.getByLabel("Year").inputValue()).toBe("1897");

    await page.getByLabel("Title").fill("Emma");
    await button(page, "Save").click();
    await eventually(() => errorAt(page, "Title")).toBe("The catalogue has this title already.");
    await eventually(() => isFocused(page.getByLabel("Title"))).toBe(true);
    expect(await page.locator("h1").innerText()).toBe("Dracula");
    await expectFailures(problems, 422);

    await page.getByLabel("Title").fill("Dracula's Guest");
    const sent = page.waitForRequest(/books\/7/);
    await button(page, "Save").click();
    expect((await sent).postDataJSON()).toEqual({ title: "Dracula's Guest" });
    expect(await notice(page)).toContain("Saved.");
    await goTo(page, "Catalogue");
    await eventually(() => titles(page)).toContain("Dracula's Guest");
  });

  it.each([
    ["/books/999", "Book not found"],
    ["/nowhere", "Page not found"],
  ])("answers %s with 404", async (path, heading) => {
    const { page, problems } = await open(path);
    expect(await page.locator("h1").innerText()).toBe(heading);
    await expectFailures(problems, 404);
  });
});

it("moves a book between shelves, and puts it back when the move fails", async () => {
  const { page, problems } = await open("/shelves");
  const on = (shelf: string) => texts(region(page, shelf).getByRole("button"));
  await button(page, "Emma").click();
  await button(page, "Window").click();
  await eventually(() => api("GET", "/books/9")).toMatchObject({ shelf: "Window" });
  expect(await on("Window")).toEqual(["Emma"]);
  expect(await on("Novels")).not.toContain("Emma");

  await setFailureRate(100);
  const release = await hold(page, "POST", /shelves/);
  await button(page, "Gothic").click();
  expect(await on("Gothic")).toContain("Emma");
  expect(await on("Window")).toEqual([]);
  release();
  expect(await notice(page)).toContain("Emma was not moved.");
  expect(await on("Window")).toEqual(["Emma"]);
  expect(await on("Gothic")).not.toContain("Emma");
  await expectFailures(problems, 503);
});

describe("the cart", () => {
  const lines = (page: Page, name = "To sell now") => texts(region(page, name).getByRole("link"));

  it("undoes a move in one step, and survives a reload", async () => {
    const { page } = await open();
    for (const title of ["Dracula", "Middlemarch", "Dracula"]) await button(page, `Add ${title} to the cart`).click();
    await goTo(page, "Cart");
    expect(await region(page, "Summary").innerText()).toContain("£31.00");

    await button(page, "Later").first().click();
    expect(await lines(page, "Saved for later")).toEqual(["Dracula"]);
    await button(page, "Undo").click();
    expect(await lines(page)).toEqual(["Dracula", "Middlemarch"]);
    expect(await lines(page, "Saved for later")).toEqual([]);
    await button(page, "Redo").click();

    await page.reload();
    await hydrated(page);
    await eventually(() => lines(page)).toEqual(["Middlemarch"]);
    expect(await lines(page, "Saved for later")).toEqual(["Dracula"]);
  });

  it("sells what is in stock, for good", async () => {
    const { page, problems } = await open();
    await button(page, "Add Moby-Dick to the cart").dblclick();
    await goTo(page, "Cart");
    await button(page, "Check out").click();
    await page.getByText("Moby-Dick: 1 in stock, 2 in the cart.").waitFor();
    await expectFailures(problems, 409);

    await button(page, "One less").click();
    await button(page, "Check out").click();
    await page.getByText(/Order \d+ was placed at \d\d:\d\d, for £12.50/).waitFor();
    expect(await lines(page)).toEqual([]);
    expect(await button(page, "Undo").isDisabled()).toBe(true);
    await goTo(page, "Catalogue");
    await eventually(() => stock(page, "Moby-Dick").innerText()).toBe("0");
  });
});

it("gives each visitor their own books and API conditions, and leaves nothing behind on a switch", async () => {
  const { page } = await open();
  await button(page, "Add Dracula to the cart").click();
  await setFailureRate(100);
  await button(page, "Stockroom").click();
  await eventually(() => titles(page)).toContain("Bleak House");
  expect(await titles(page)).not.toContain("Dracula");
  expect(await page.getByLabel("Failure rate").inputValue()).toBe("0");

  const html = await (await page.reload())!.text();
  await hydrated(page);
  expect(html).toContain("Bleak House");
  expect(html).not.toContain("Dracula");
  await goTo(page, "Cart");
  await page.getByText("The cart is empty").waitFor();

  await button(page, "Front desk").click();
  await eventually(() => page.getByLabel("Failure rate").inputValue()).toBe("100");
});

it("draws what each concurrency strategy does with three calls", async () => {
  const { page } = await open("/concurrency");
  const lane = (strategy: string) => texts(region(page, strategy).getByRole("listitem"));
  // No reply comes before the third call is made, however slow the machine is.
  const releaseFirst = await hold(page, "GET", /strategy=(block|skip)/);
  const releaseSecond = await hold(page, "GET", /strategy=(cancel|allow)/);
  await button(page, "Send three calls").click();
  await eventually(() => lane("skip")).toEqual(["1 running", "2 running", "3 running"]);
  releaseFirst();
  await eventually(() => lane("allow")).toEqual(["1 running", "2 running", "3 running"]);
  releaseSecond();
  await button(page, "Send three calls").waitFor();

  expect(await Promise.all(["block", "skip", "cancel", "allow"].map(lane))).toEqual([
    ["1 answered", "2 refused", "3 refused"],
    ["1 answered", "2 shared", "3 shared"],
    ["1 cancelled", "2 cancelled", "3 answered"],
    ["1 answered", "2 answered", "3 answered"],
  ]);
  const [answered, refused] = await Promise.all(
    [0, 1].map((n) => region(page, "block").locator("i").nth(n).boundingBox()),
  );
  expect(refused!.x).toBeGreaterThan(answered!.x);
  expect(refused!.width).toBeLessThan(answered!.width);
  await expectAccessible(page);
});

it("works by keyboard alone", async () => {
  const { page } = await open();
  const { keyboard } = page;
  await tabTo(page.getByRole("link", { name: "Skip to the content" }));
  await keyboard.press("Enter");
  await eventually(() => isFocused(page.locator("main"))).toBe(true);

  await tabTo(button(page, "New book"));
  await keyboard.press("Enter");
  expect(await isFocused(page.getByLabel("Title", { exact: true }))).toBe(true);
  await keyboard.press("Escape");
  expect(await isFocused(button(page, "New book"))).toBe(true);

  await tabTo(page.getByRole("searchbox"));
  await keyboard.type("emma");
  await eventually(() => titles(page)).toEqual(["Emma"]);
  await tabTo(page.getByLabel("Price of Emma"));
  await keyboard.type("12");
  await tabTo(button(stock(page, "Emma"), "One more"));
  await keyboard.press("Space");
  await eventually(() => api("GET", "/books/9")).toMatchObject({ price: 12, stock: 10 });

  await tabTo(page.getByLabel("Latency"));
  await keyboard.press("ArrowRight");
  await eventually(() => api("GET", "/session")).toMatchObject({ latency: 100 });

  await tabTo(page.getByRole("link", { name: "Emma" }));
  await keyboard.press("Enter");
  await button(page, "Save").waitFor();
  await tabTo(page.getByLabel("Year"));
  await keyboard.type("1816\n");
  await eventually(() => api("GET", "/books/9")).toMatchObject({ year: 1816 });
});

it.each([320, 1280])("is accessible on every page, and does not scroll sideways, at %i px", async (width) => {
  const { page } = await openPage(app.url, await newVisitor({ viewport: { width, height: 800 } }));
  await button(page, "Add Dracula to the cart").click();
  for (const [path, text] of Object.entries({
    "/": "Dracula",
    "/books/7": "Bram Stoker, 1897",
    "/shelves": "Dracula",
    "/cart": "Dracula",
    "/concurrency": "No calls yet.",
  })) {
    await page.goto(app.url + path);
    await hydrated(page);
    await page.locator("main").getByText(text).waitFor();
    expect(await page.evaluate("document.documentElement.scrollWidth"), path).toBeLessThanOrEqual(width);
    await expectAccessible(page);
  }
});
