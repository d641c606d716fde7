import { describe, expect, it } from "vitest";
import { api, errorAt, fillNewBook, notice, open, stock, titles } from "./shop";
import { button, eventually, expectAccessible, expectFailures, hold } from "./support";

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

  it.each([
    ["-1", "The price must be above zero."],
    ["0.001", "Use whole pence."],
    ["a lot", "Enter a price."],
  ])("refuses the price %s at its field, and sends nothing", async (price, message) => {
    const { page, requests } = await open();
    await page.getByLabel("Price of Dracula").fill(price);
    await page.keyboard.press("Enter");
    expect(await errorAt(page, "Price of Dracula")).toBe(message);
    await page.keyboard.press("Escape");
    expect(await page.getByLabel("Price of Dracula").inputValue()).toBe("8.50");
    expect(await errorAt(page, "Price of Dracula")).toBeNull();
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

  it("deletes one book on a double click", async () => {
    const { page, requests } = await open();
    await button(page, "Delete Frankenstein").dblclick({ delay: 50 });
    await page.getByText("Deleted Frankenstein.").waitFor();
    await page.getByText("29 titles").waitFor();
    expect(await titles(page)).toContain("Treasure Island");
    expect(requests.filter((request) => request.startsWith("DELETE"))).toEqual(["DELETE /api/books/2"]);
  });

  it("finds words without their accents, in any order", async () => {
    const { page } = await open("/?q=bronte");
    expect(await titles(page)).toEqual(["Jane Eyre", "Wuthering Heights"]);
    await page.getByRole("searchbox").fill("BRONTË emily");
    await eventually(() => titles(page)).toEqual(["Wuthering Heights"]);
  });

  it("asks before it restores the samples", async () => {
    await api("DELETE", "/books/1");
    const { page, requests } = await open();
    await button(page, "Restore the samples").click();
    await expectAccessible(page);
    await button(page, "Cancel").click();
    expect(requests.filter((request) => request.startsWith("POST"))).toEqual([]);

    await button(page, "Restore the samples").click();
    await button(page, "Restore").click();
    await page.getByText("30 titles").waitFor();
  });

  it.each([
    ["Kim", "Added Kim.", []],
    ["Emma", "Emma was not added. The catalogue has this title already.", [422]],
  ])("tells how the save of %s ends after Cancel, and leaves the next form alone", async (title, ending, failures) => {
    const { page, problems } = await open();
    const release = await hold(page, "POST", /books/);
    await fillNewBook(page, title);
    await button(page, "Add the book").click();
    await button(page, "Saving…").waitFor();
    await button(page, "Cancel").click();
    expect(await notice(page)).toContain(`${title} was already sent`);

    await fillNewBook(page, "Sanditon");
    release();
    await page.getByText(ending).waitFor();
    expect(await page.getByLabel("Title", { exact: true }).inputValue()).toBe("Sanditon");
    await button(page, "Add the book").click();
    await page.getByText("Added Sanditon.").waitFor();
    await expectFailures(problems, ...failures);
  });
});
