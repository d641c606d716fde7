import type { Page } from "playwright-core";
import { describe, expect, it } from "vitest";
import { api, goTo, notice, open, openLive, queue, setFailureRate } from "./shop";
import {
  button,
  eventually,
  expectAccessible,
  expectFailures,
  hold,
  isFocused,
  region,
  texts,
  toggle,
} from "./support";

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

  it("stay in view, with the focus, when they are renamed", async () => {
    const { page } = await open("/authors");
    const before = await region(page, "Alexandre Dumas").boundingBox();
    await page.getByLabel("Name of Alexandre Dumas").fill("Zola");
    await page.keyboard.press("Enter");
    await eventually(() => api("GET", "/authors")).toContainEqual(expect.objectContaining({ name: "Zola" }));
    expect(await region(page, "Zola").boundingBox()).toEqual(before);
    expect(await isFocused(page.getByLabel("Name of Zola"))).toBe(true);
  });
});

describe("the shelves", () => {
  const on = (page: Page, shelf: string) => texts(region(page, shelf).getByRole("button"));

  it("move a book, and put it back when the move fails", async () => {
    const { page, problems } = await open("/shelves");
    await button(page, "Emma").click();
    const refetched = page.waitForResponse(/books\?/);
    await button(page, "Window").click();
    await refetched;
    expect(await api("GET", "/books/9")).toMatchObject({ shelf: "Window" });
    expect(await on(page, "Window")).toEqual(["Emma"]);
    expect(await on(page, "Novels")).not.toContain("Emma");

    await setFailureRate(100);
    const release = await hold(page, "PATCH", /books/);
    await button(page, "Gothic").click();
    expect(await on(page, "Gothic")).toContain("Emma");
    expect(await on(page, "Window")).toEqual([]);
    release();
    expect(await notice(page)).toContain("Emma was not moved.");
    expect(await on(page, "Window")).toEqual(["Emma"]);
    expect(await on(page, "Gothic")).not.toContain("Emma");
    await expectFailures(problems, 423);
  });

  it("follow other people's moves and deletes", async () => {
    const { page } = await openLive("/shelves");
    await api("PATCH", "/books/9", { shelf: "Window" });
    await eventually(() => on(page, "Window")).toEqual(["Emma"]);
    await api("DELETE", "/books/9");
    await eventually(() => on(page, "Window")).toEqual([]);
  });

  it("show where a book is when its move is refused because someone else has moved it", async () => {
    const { page, problems } = await open("/shelves");
    await api("PATCH", "/books/9", { shelf: "Window" });
    await button(page, "Emma").click();
    await button(page, "Gothic").click();
    expect(await notice(page)).toContain("Emma was not moved.");
    await eventually(() => on(page, "Window")).toEqual(["Emma"]);
    await expectFailures(problems, 412);
  });

  it("queue a move that is made offline", async () => {
    const { page } = await open("/shelves");
    await toggle(page, "Offline").click();
    await button(page, "Emma").click();
    await button(page, "Window").click();
    await eventually(() => queue(page)).toEqual(["Emma Waiting: shelf Window"]);
    expect(await on(page, "Window")).toEqual(["Emma"]);
    await toggle(page, "Offline").click();
    await eventually(() => api("GET", "/books/9")).toMatchObject({ shelf: "Window" });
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
