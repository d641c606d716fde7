import { expect, it } from "vitest";
import { hydrated, newVisitor, openPage } from "../../support/browser";
import { api, app, open, openLive, stock, titles } from "./shop";
import { button, eventually, expectAccessible, isFocused, tabTo } from "./support";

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

it("fits a phone and a tablet with the longest title and name", async () => {
  const [title, name] = ["W".repeat(80), "M".repeat(80)];
  await api("PATCH", "/books/1", { title, price: 999, stock: 1_000_000 });
  await api("PATCH", "/authors/1", { name });
  const { page } = await open();
  await button(page, `Add ${title} to the cart`).click();
  for (const path of ["/", "/books/1", "/authors", "/bestsellers", "/shelves", "/cart"]) {
    await page.goto(app.url + path);
    await page.locator("main").getByText(title).first().waitFor();
    for (const width of [320, 390, 640, 960]) {
      await page.setViewportSize({ width, height: 800 });
      expect.soft(await page.evaluate("document.documentElement.scrollWidth"), `${path} at ${width}`).toBe(width);
    }
  }
});

it("fits a phone with a conflict between two long titles", async () => {
  const { page } = await openLive("/books/7", await newVisitor({ viewport: { width: 320, height: 800 } }));
  await page.getByLabel("Title").fill("W".repeat(80));
  await api("PATCH", "/books/7", { title: "M".repeat(80) });
  await page.getByText("Take theirs").waitFor();
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(320);
});
