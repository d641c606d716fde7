import { join } from "node:path";
import type { BrowserContext, Page } from "playwright-core";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { nuxt, ROOT, type RunningApp, startBuilt } from "../support/app";
import { hydrated, newVisitor, openPage } from "../support/browser";
import {
  button,
  coverFile,
  eventually,
  expectAccessible,
  expectFailures,
  hold,
  imageWidths,
  isFocused,
  region,
  tabTo,
  texts,
  toggle,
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
const queue = (page: Page) => texts(page.getByRole("list", { name: "Queue" }).getByRole("listitem"));
const connected = (page: Page) => page.getByText("Connected", { exact: true }).waitFor();

/** Opens a page with live updates, as they are for a new visitor. */
async function openLive(path = "/", browser?: BrowserContext) {
  await api("PATCH", "/session", { live: true });
  const opened = await openPage(app.url + path, browser);
  await connected(opened.page);
  return opened;
}

async function storedCover(id: number) {
  const response = await fetch(app.url + (await api("GET", `/books/${id}`)).cover);
  return Buffer.from(await response.arrayBuffer());
}

beforeAll(async () => {
  await nuxt("build", dir);
  app = await startBuilt(dir);
});
beforeEach(async () => {
  for (const visitor of ["Front desk", "Stockroom"]) {
    await api("PATCH", "/session", { latency: 0, failureRate: 0, live: false, secondTill: false }, visitor);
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
    await page.getByLabel("Author").selectOption("Rudyard Kipling");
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
    await expectFailures(problems, 423, 423);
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

  it("merges another person's edit of a different field, and asks about the same one", async () => {
    const { page, problems } = await open("/books/7");
    await page.getByLabel("Year").fill("1900");
    await page.getByLabel("Price (£)").fill("11");
    await api("PATCH", "/books/7", { price: 12, stock: 3 });
    await button(page, "Save").click();
    await button(page, "Take theirs: £12.00").waitFor();
    await expectFailures(problems, 412);
    await expectAccessible(page);
    expect(await api("GET", "/books/7")).toMatchObject({ year: 1897, price: 12 });

    await button(page, "Keep mine: £11.00").click();
    await button(page, "Save").click();
    expect(await notice(page)).toContain("Saved.");
    expect(await api("GET", "/books/7")).toMatchObject({ year: 1900, price: 11, stock: 3 });
  });

  it("asks before unsaved changes are left, and can save as the visitor types", async () => {
    const { page } = await open("/books/7");
    await page.getByLabel("Year").fill("1900");
    const asked = page.waitForEvent("dialog").then((dialog) => dialog.dismiss());
    await Promise.all([asked, goTo(page, "Catalogue")]);
    await page.getByLabel("Save as I type").check();
    await page.getByText("All changes saved").waitFor();
    expect((await api("GET", "/books/7")).year).toBe(1900);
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

describe("a cover", () => {
  it("is shown before it is saved, and uploaded with the other changes", async () => {
    const { page } = await openLive("/books/7");
    const file = await coverFile(page);
    await page.getByLabel("Cover").setInputFiles(file);
    await eventually(() => imageWidths(page.locator("main"))).toEqual([5]);
    await page.getByLabel("Year").fill("1898");

    const release = await hold(page, "PATCH", /books/);
    await button(page, "Save").click();
    await page.getByRole("progressbar", { name: "Upload" }).waitFor();
    await expectAccessible(page);
    release();
    expect(await notice(page)).toContain("Saved.");
    expect(await storedCover(7)).toEqual(file.buffer);
    expect(await api("GET", "/books/7")).toMatchObject({ year: 1898 });
    expect(await page.getByLabel("Cover").inputValue()).toBe("");

    await page.reload();
    await hydrated(page);
    await eventually(() => imageWidths(page.locator("main"))).toEqual([5]);
    await button(page, "No cover").click();
    await button(page, "Save").click();
    await eventually(() => api("GET", "/books/7")).toMatchObject({ cover: null });
  });

  async function stopAnUpload() {
    const { page } = await open("/books/7");
    await page.getByLabel("Cover").setInputFiles(await coverFile(page));
    await hold(page, "PATCH", /books/);
    const sent = page.waitForRequest(/books\/7/);
    await button(page, "Save").click();
    await sent;
    const stopped = page.waitForEvent("requestfailed");
    await button(page, "Stop the upload").click();
    await stopped;
    await eventually(() => queue(page)).toEqual([]);
    return page;
  }

  it("is not stored when its upload is stopped", async () => {
    await stopAnUpload();
    expect(await api("GET", "/books/7")).toMatchObject({ cover: null });
  });

  it("stays in the form when its upload is stopped", async () => {
    const page = await stopAnUpload();
    expect(await page.getByLabel("Cover").inputValue()).toContain("cover.png");
  });

  it("must be a small image", async () => {
    const { page, requests } = await open("/books/7");
    await page
      .getByLabel("Cover")
      .setInputFiles({ name: "notes.txt", mimeType: "text/plain", buffer: Buffer.from("Hello") });
    await eventually(() => errorAt(page, "Cover")).toBe("Choose a PNG, JPEG or WebP image.");
    await page
      .getByLabel("Cover")
      .setInputFiles({ name: "huge.png", mimeType: "image/png", buffer: Buffer.alloc(2_000_001) });
    await button(page, "Save").click();
    await eventually(() => errorAt(page, "Cover")).toBe("Choose an image of 2 MB at most.");
    expect(requests).toEqual([]);
  });
});

describe("authors", () => {
  it("are rendered with their books on the server, and a new name shows at each of them", async () => {
    const { page, html, requests } = await open("/authors");
    expect(html).toContain("Persuasion");
    expect(await texts(region(page, "Jane Austen").getByRole("link"))).toEqual([
      "Pride and Prejudice",
      "Emma",
      "Persuasion",
    ]);
    expect(requests).toEqual([]);

    await page.getByLabel("Name of Jane Austen").fill("A Lady");
    await page.keyboard.press("Enter");
    await eventually(() => api("GET", "/authors/1")).toMatchObject({ name: "A Lady" });
    await goTo(page, "Catalogue");
    await page.getByRole("rowheader", { name: "Pride and Prejudice A Lady" }).waitFor();
  });

  it("keep the typed name when the server refuses it", async () => {
    const { page, problems } = await open("/authors");
    await page.getByLabel("Name of Jane Austen").fill("Mary Shelley");
    await page.keyboard.press("Enter");
    await page.getByText("The catalogue has this author already.").waitFor();
    expect(await page.getByLabel("Name of Jane Austen").inputValue()).toBe("Mary Shelley");
    await expectFailures(problems, 422);
  });
});

describe("a second visitor's edits", () => {
  it("arrive in the catalogue as they happen", async () => {
    const { page } = await openLive();
    const { page: other } = await openLive();
    await button(stock(other, "Dracula"), "One more").click();
    await eventually(() => stock(page, "Dracula").innerText()).toBe("9");
    await button(other, "Delete Middlemarch").click();
    await page.getByText("29 titles").waitFor();
    expect(await titles(page)).not.toContain("Middlemarch");

    await goTo(other, "Authors");
    await other.getByLabel("Name of Bram Stoker").fill("Abraham Stoker");
    await other.keyboard.press("Enter");
    await page.getByRole("rowheader", { name: "Dracula Abraham Stoker" }).waitFor();
  });

  it("reach an open form, leave what was typed, and close it with a delete", async () => {
    const { page } = await openLive("/books/7");
    await page.getByLabel("Year").fill("1900");
    await api("PATCH", "/books/7", { year: 1899, stock: 3 });
    await eventually(() => page.getByLabel("In stock").inputValue()).toBe("3");
    expect(await page.getByLabel("Year").inputValue()).toBe("1900");

    await api("DELETE", "/books/7");
    await page.getByRole("heading", { name: "Book not found" }).waitFor();
  });

  it("stay in their own shop after a switch of visitor", async () => {
    await api("PATCH", "/session", { live: true }, "Stockroom");
    const { page } = await openLive();
    await button(page, "Stockroom").click();
    await eventually(() => titles(page)).toContain("Bleak House");
    await connected(page);
    await api("PATCH", "/books/30", { stock: 777 });
    await api("PATCH", "/books/34", { stock: 5 }, "Stockroom");
    await eventually(() => stock(page, "Bleak House").innerText()).toBe("5");
    expect(await stock(page, "The Monk").innerText()).toBe("20");
  });
});

describe("the bestsellers", () => {
  const ranking = (page: Page) => page.getByRole("list", { name: "Bestsellers" });
  const shown = async (page: Page) => {
    const [names, sales] = await Promise.all([
      texts(ranking(page).getByRole("link")),
      texts(ranking(page).locator(".sold")),
    ]);
    return names.map((title, index) => `${title}: ${sales[index]}`);
  };
  async function onServer(shelf?: string) {
    const books: { id: number; title: string; shelf: string; sold: number }[] = (await api("GET", "/books?size=100"))
      .data;
    return books
      .filter((book) => book.sold && (!shelf || book.shelf === shelf))
      .sort((a, b) => b.sold - a.sold || a.id - b.id)
      .slice(0, 8)
      .map(({ title, sold }) => `${title}: ${sold} sold`);
  }

  it("are rendered on the server, and filtered in the browser", async () => {
    const { page, html, requests } = await open("/bestsellers");
    expect(html).toContain("Jane Austen");
    expect(await shown(page)).toEqual(await onServer());
    await page.getByLabel("Shelf").selectOption("Gothic");
    await eventually(() => shown(page)).toEqual(await onServer("Gothic"));
    await ranking(page).getByText("Bram Stoker").waitFor();
    expect(requests).toEqual([expect.stringMatching(/^GET \/api\/authors\?id=/)]);
  });

  it("take in a book that another visitor sells", async () => {
    const { page } = await openLive("/bestsellers");
    expect((await shown(page)).join()).not.toContain("Frankenstein");
    const book = await api("PATCH", "/books/2", { stock: 50 });
    await api("POST", "/orders", [{ ...book, author: "Mary Shelley", quantity: 50 }]);
    await eventually(async () => (await shown(page))[0]).toBe("Frankenstein: 54 sold");
    await eventually(() => shown(page)).toEqual(await onServer());
  });

  it("leave out a book that was deleted while live updates were off", async () => {
    const { page } = await open();
    await api("DELETE", "/books/1");
    await goTo(page, "Bestsellers");
    await eventually(() => shown(page)).toEqual(await onServer());
  });

  it("follow the second till", async () => {
    // With one book left, that is the one that sells.
    for (let id = 2; id <= 30; id++) await api("DELETE", `/books/${id}`);
    const { page } = await openLive("/bestsellers");
    expect(await shown(page)).toEqual(["Pride and Prejudice: 30 sold"]);
    await toggle(page, "Second till").click();
    await eventually(() => shown(page)).toEqual([expect.stringMatching(/: 3[1-5] sold/)]);
    await toggle(page, "Second till").click();
    await eventually(() => api("GET", "/session")).toMatchObject({ secondTill: false });
    await eventually(() => shown(page)).toEqual(await onServer());
  });
});

describe("the offline switch", () => {
  it("keeps edits in the queue over a reload, then merges them with a second visitor's", async () => {
    const { page, requests, problems } = await openLive();
    await toggle(page, "Offline").click();
    await page.getByText("Not connected").waitFor();
    await button(stock(page, "Dracula"), "One more").click();
    await button(page, "Delete Middlemarch").click();
    const waiting = ["Dracula Waiting: stock 9", "Middlemarch Waiting: delete"];
    await eventually(() => queue(page)).toEqual(waiting);
    // The notice comes once the write is stored.
    expect(await notice(page)).toContain("Deleted Middlemarch.");

    await page.reload();
    await hydrated(page);
    await eventually(() => queue(page)).toEqual(waiting);
    expect(await stock(page, "Dracula").innerText()).toBe("9");
    expect(await titles(page)).not.toContain("Middlemarch");
    expect(requests.filter((request) => !request.startsWith("GET"))).toEqual([]);
    await api("PATCH", "/books/7", { price: 20 });

    await toggle(page, "Offline").click();
    await eventually(() => queue(page)).toEqual([]);
    expect(await api("GET", "/books/7")).toMatchObject({ stock: 9, price: 20 });
    await page.getByText("29 titles").waitFor();
    await eventually(() => page.getByLabel("Price of Dracula").inputValue()).toBe("20.00");
    expect(await stock(page, "Dracula").innerText()).toBe("9");
    // Unless a refetch was first, the write was refused once, and then merged.
    problems.splice(0, Infinity, ...problems.filter((problem) => !problem.includes("status of 412")));
  });

  it("queues a new author, and a book of theirs with its cover, and sends each once", async () => {
    const { page } = await openLive();
    const file = await coverFile(page);
    await goTo(page, "Authors");
    await region(page, "Jane Austen").getByText("Persuasion").waitFor();
    await toggle(page, "Offline").click();
    await page.getByLabel("New author").fill("Edith Wharton");
    await button(page, "Add").click();
    await region(page, "Edith Wharton").waitFor();

    await goTo(page, "Catalogue");
    await button(page, "New book").click();
    await page.getByLabel("Title", { exact: true }).fill("Ethan Frome");
    await page.getByLabel("Author", { exact: true }).selectOption("Edith Wharton");
    await page.getByLabel("Cover").setInputFiles(file);
    await button(page, "Add the book").click();
    const row = page.getByRole("rowheader", { name: "Ethan Frome Edith Wharton" });
    await eventually(() => imageWidths(row)).toEqual([5]);
    await button(stock(page, "Ethan Frome"), "One more").click();
    await eventually(() => queue(page)).toEqual([
      "Edith Wharton Waiting: new author",
      "Ethan Frome Waiting: new book",
      "Ethan Frome Waiting: stock 2",
    ]);

    await toggle(page, "Offline").click();
    await eventually(() => queue(page)).toEqual([]);
    const { data: found } = await api("GET", "/books?q=wharton");
    expect(found).toMatchObject([{ title: "Ethan Frome", stock: 2 }]);
    expect(await storedCover(found[0].id)).toEqual(file.buffer);
    await page.getByText("31 titles").waitFor();
    await eventually(() => imageWidths(row)).toEqual([5]);
  });

  it("keeps a visitor's queue from the next visitor", async () => {
    const { page, problems } = await open();
    await toggle(page, "Offline").click();
    await button(stock(page, "Dracula"), "One more").click();
    await api("DELETE", "/books/7");
    await toggle(page, "Offline").click();
    await page.getByText("The API refused 1 change.").waitFor();
    await expectFailures(problems, 404);

    await button(page, "Stockroom").click();
    await eventually(() => titles(page)).toContain("Bleak House");
    expect(await queue(page)).toEqual([]);
    await button(page, "Front desk").click();
    await eventually(() => queue(page)).toEqual([expect.stringContaining("Refused: stock 9")]);
  });

  it.each([320, 1280])("shows a refused write, to send again or discard, accessibly at %i px", async (width) => {
    const { page, problems } = await openLive("/", await newVisitor({ viewport: { width, height: 800 } }));
    await toggle(page, "Offline").click();
    for (const title of ["Dracula", "Moby-Dick"]) await button(stock(page, title), "One more").click();
    await page.getByText("You are offline, with 2 changes in the queue.").waitFor();
    await expectAccessible(page);

    await setFailureRate(100);
    await toggle(page, "Offline").click();
    await page.getByText("The API refused 2 changes.").waitFor();
    expect((await queue(page))[0]).toMatch(/^Dracula Refused: stock 9.*The API failed/);
    expect(await stock(page, "Dracula").innerText()).toBe("8");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(width);
    await expectAccessible(page);

    await setFailureRate(0);
    await button(page, "Discard the change to Moby-Dick").click();
    await button(page, "Send the change to Dracula again").click();
    await eventually(() => queue(page)).toEqual([]);
    expect(await api("GET", "/books/7")).toMatchObject({ stock: 9 });
    expect(await api("GET", "/books/6")).toMatchObject({ stock: 1 });
    // Reads have failed too, as often as there was time for.
    problems.splice(0, Infinity, ...problems.filter((line) => !line.includes("status of 503")));
    await expectFailures(problems, 423, 423);
  });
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
    "/authors": "Dracula",
    "/bestsellers": "Pride and Prejudice",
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
