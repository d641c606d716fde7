import { describe, expect, it } from "vitest";
import { hydrated, newVisitor } from "../../support/browser";
import {
  api,
  app,
  fillNewBook,
  goTo,
  lines,
  notice,
  open,
  openLive,
  queue,
  setFailureRate,
  stock,
  storedCover,
  titles,
} from "./shop";
import {
  button,
  coverFile,
  eventually,
  expectAccessible,
  expectFailures,
  hold,
  imageWidths,
  region,
  texts,
  toggle,
} from "./support";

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

  it("gives the URL and the cart a new book's real id, and keeps what was typed", async () => {
    const { page } = await openLive();
    await button(page, "New book").click();
    await page.getByRole("option", { name: "Rudyard Kipling" }).waitFor({ state: "attached" });
    await button(page, "Cancel").click();
    await toggle(page, "Offline").click();
    await fillNewBook(page, "Sanditon");
    await button(page, "Add the book").click();
    await button(page, "Add Sanditon to the cart").click();
    await page.getByRole("link", { name: "Sanditon" }).click();
    await page.waitForURL(/books\/-/);
    await button(page, "Save").waitFor();
    await page.getByLabel("Year").fill("1817");

    await toggle(page, "Offline").click();
    await page.waitForURL(/books\/\d+$/);
    const [{ id }] = (await api("GET", "/books?q=sanditon")).data;
    expect(page.url()).toBe(`${app.url}/books/${id}`);
    expect(await page.getByLabel("Year").inputValue()).toBe("1817");
    await button(page, "Save").click();
    await page.getByText("Saved.", { exact: true }).waitFor();

    await goTo(page, "Cart");
    expect(await region(page, "To sell now").getByRole("link").getAttribute("href")).toBe(`/books/${id}`);
    await page.reload();
    await hydrated(page);
    await eventually(() => lines(page)).toEqual(["Sanditon"]);
    await button(page, "Check out").click();
    await eventually(() => api("GET", `/books/${id}`)).toMatchObject({ year: 1817, sold: 1 });
  });

  it("opens a queued book after a reload, and then follows it to its real id", async () => {
    const { page, problems } = await openLive("/authors");
    await goTo(page, "Catalogue");
    await eventually(() => titles(page)).toContain("Dracula");
    await toggle(page, "Offline").click();
    await fillNewBook(page, "Sanditon");
    await button(page, "Add the book").click();
    await page.getByText("Added Sanditon.").waitFor();
    await page.getByRole("link", { name: "Sanditon" }).click();
    await page.waitForURL(/books\/-/);
    await page.reload();
    await page.getByRole("heading", { name: "Sanditon" }).waitFor();
    await expectFailures(problems, 404);

    await toggle(page, "Offline").click();
    await page.waitForURL(/books\/\d+$/);
    await page.getByText("Jane Austen, 1900").waitFor();
  });

  it("says that a page or a search could not be loaded, and shows no other's rows", async () => {
    const { page } = await open();
    await toggle(page, "Offline").click();
    await button(page, "Next").click();
    await page.getByText("The books could not be loaded.").waitFor();
    expect(await titles(page)).toEqual([]);
    await button(page, "Previous").click();
    await eventually(() => titles(page)).toContain("Dracula");

    await page.getByRole("searchbox").fill("emma");
    await page.getByText("This search has not loaded.").waitFor();
    expect(await titles(page)).toEqual([]);
    await toggle(page, "Offline").click();
    await eventually(() => titles(page)).toEqual(["Emma"]);
  });
});
