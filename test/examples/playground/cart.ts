import { describe, expect, it } from "vitest";
import { hydrated } from "../../support/browser";
import { api, app, connected, goTo, lines, open, openLive, stock } from "./shop";
import { button, eventually, expectFailures, region } from "./support";

describe("the cart", () => {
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

  it("removes one line on a double click", async () => {
    const { page } = await open();
    for (const title of ["Dracula", "Middlemarch"]) await button(page, `Add ${title} to the cart`).click();
    await goTo(page, "Cart");
    await button(page, "Remove Dracula").dblclick({ delay: 50 });
    expect(await lines(page)).toEqual(["Middlemarch"]);
  });

  it("shows the title and the price that a book has now, and is charged the API's", async () => {
    const { page } = await open();
    await button(page, "Add Dracula to the cart").click();
    await api("PATCH", "/books/7", { title: "Nosferatu", price: 20 });
    await goTo(page, "Cart");
    await eventually(() => lines(page)).toEqual(["Nosferatu"]);
    expect(await region(page, "Summary").innerText()).toContain("£20.00");

    await api("PATCH", "/books/7", { title: "The Undead", price: 5 });
    await button(page, "Check out").click();
    await page.getByText(/was placed at .*, for £5.00/).waitFor();
    await page.getByText("1 × The Undead").waitFor();
    expect(await api("POST", "/orders", [{ id: 7, quantity: 2, price: 0.01 }])).toMatchObject({ total: 10 });
  });

  it("follows a new price after a reload, and marks a book that is deleted", async () => {
    const { page } = await openLive();
    await button(page, "Add Dracula to the cart").click();
    await page.goto(`${app.url}/cart`);
    await connected(page);
    await api("PATCH", "/books/7", { price: 20 });
    await region(page, "To sell now").getByText("£20.00").waitFor();
    await api("DELETE", "/books/7");
    await page.getByText("No longer sold").waitFor();
    expect(await region(page, "Summary").innerText()).toContain("£0.00");
  });

  it("sells once when a reply is lost, and keeps what was added since", async () => {
    const { page, problems } = await open();
    await button(page, "Add Dracula to the cart").click();
    await goTo(page, "Cart");
    await page.route(/orders/, (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await button(page, "Check out").click();
    await page.getByText("The sale was not confirmed.").waitFor();
    expect(problems.splice(0)).toEqual([expect.stringContaining("ERR_FAILED")]);

    await page.goto(app.url);
    await hydrated(page);
    await button(page, "Add Middlemarch to the cart").click();
    await goTo(page, "Cart");
    await button(page, "Check out").click();
    await page.getByText("1 × Dracula").waitFor();
    await eventually(() => lines(page)).toEqual(["Middlemarch"]);
    await button(page, "Check out").click();
    await page.getByText("1 × Middlemarch").waitFor();
    expect(await api("GET", "/books/7")).toMatchObject({ stock: 7 });
    expect(await api("GET", "/books/5")).toMatchObject({ stock: 6 });
  });
});
