import { describe, expect, it } from "vitest";
import { hydrated, newVisitor, openPage } from "../../support/browser";
import { api, app, connected, goTo, open, openLive, setFailureRate, stock, titles } from "./shop";
import { button, eventually } from "./support";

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

it("follows a switch of visitor in another tab, and says in both that the cart was emptied", async () => {
  const browser = await newVisitor();
  const { page } = await openPage(app.url, browser);
  await button(page, "Add Dracula to the cart").click();
  const { page: other } = await openPage(app.url, browser);
  await other.getByRole("link", { name: "Cart 1" }).waitFor();

  await button(page, "Stockroom").click();
  for (const tab of [page, other]) {
    await tab.getByText("Switched to Stockroom. The cart of Front desk was emptied.").waitFor();
    await eventually(() => titles(tab)).toContain("Bleak House");
    expect(await button(tab, "Stockroom").getAttribute("aria-pressed")).toBe("true");
  }
  await button(stock(other, "The Monk"), "One more").click();
  await eventually(() => api("GET", "/books/30", undefined, "Stockroom")).toMatchObject({ stock: 21 });
  expect(await api("GET", "/books/30")).toMatchObject({ stock: 0 });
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
