import { describe, expect, it } from "vitest";
import { hydrated } from "../../support/browser";
import { api, app, errorAt, goTo, notice, open, openLive, queue, storedCover, titles } from "./shop";
import {
  button,
  coverFile,
  eventually,
  expectAccessible,
  expectFailures,
  hold,
  imageWidths,
  isFocused,
} from "./support";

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

  it("leads back to the page of the catalogue that it was opened from, after a reload too", async () => {
    const { page } = await open("/?page=3");
    await page.getByRole("link", { name: "Carmilla" }).click();
    await button(page, "Save").waitFor();
    await page.reload();
    await hydrated(page);
    await page.getByRole("link", { name: "All books" }).click();
    await page.getByText("Page 3 of 4").waitFor();
  });

  it("takes a price in whole pence only", async () => {
    const { page } = await open("/books/7");
    await page.getByLabel("Price (£)").fill("0.001");
    expect(await errorAt(page, "Price (£)")).toBe("Use whole pence.");
    await page.getByLabel("Price (£)").fill("19.99");
    await button(page, "Save").click();
    await eventually(() => api("GET", "/books/7")).toMatchObject({ price: 19.99 });
  });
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

  it("is refused by the form and by the API when it only has an image's name", async () => {
    const { page, requests } = await open("/books/7");
    await page
      .getByLabel("Cover")
      .setInputFiles({ name: "notes.png", mimeType: "image/png", buffer: Buffer.from("Hello") });
    await eventually(() => errorAt(page, "Cover")).toBe("This file is not an image.");
    await button(page, "Save").click();
    await eventually(() => isFocused(page.getByLabel("Cover"))).toBe(true);
    expect(requests).toEqual([]);

    const body = new FormData();
    body.set("cover", new File(["Hello"], "notes.png", { type: "image/png" }));
    const response = await fetch(`${app.url}/api/books/7`, { method: "PATCH", body });
    expect(await response.json()).toMatchObject({ statusCode: 422, data: { issues: [{ path: ["cover"] }] } });
  });
});
