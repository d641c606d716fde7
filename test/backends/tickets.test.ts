import { describe, expect, it } from "vitest";
import { django } from "./support/django";
import { pocketbase } from "./support/pocketbase";
import { TICKETS } from "./support/seed";
import { useSite } from "./support/site";

const SHOP = TICKETS.filter(({ project }) => project === "shop").map(({ title }) => title);
const TOO_LONG = "Cart forgets items ".repeat(4).trim();

const titles = (page) => page.locator("li a").allTextContents();
const slugs = (page) => page.locator("li code").allTextContents();
const checkedLabels = async (page) =>
  (await page.locator("label:has(:checked[type=checkbox])").allTextContents()).map((text) => text.trim());
const click = (page, name) => page.getByRole("link", { name }).or(page.getByRole("button", { name })).first().click();
const writes = (requests) => requests.filter((request) => !request.startsWith("GET "));

/** Waits until the list has loaded and has these titles, and no error. */
async function expectList(page, expected) {
  const list = page.getByRole("region", { name: "Tickets" });
  const read = async () => ({ busy: await list.getAttribute("aria-busy"), titles: await titles(page) });
  await expect.poll(read).toEqual({ busy: "false", titles: expected });
  expect(await list.getByRole("alert").allTextContents()).toEqual([]);
}

/** Saves the form, and gives the body that the browser sent, once the server has answered. */
async function save(page, button = "Save") {
  const answered = page.waitForResponse((response) => /POST|PATCH/.test(response.request().method()));
  await page.getByRole("button", { name: button }).click();
  return (await answered).request().postDataJSON();
}

/** The seed, with changes to the ticket at `place`. */
function seedWith(place, changes) {
  return TICKETS.map((ticket) => (`${ticket.project}/${ticket.slug}` === place ? { ...ticket, ...changes } : ticket));
}

const seedWithout = (place) => TICKETS.filter(({ project, slug }) => `${project}/${slug}` !== place);

/** Chromium logs every reply with an error status. This expects one such line, and takes it out. */
function expectRefusal(problems, status) {
  expect(problems.splice(0)).toEqual([expect.stringContaining(`status of ${status}`)]);
}

describe.each([
  {
    title: "Django REST Framework",
    backend: django,
    tooLong: "Ensure this field has no more than 60 characters.",
    taken: "This project already has a ticket with this slug.",
  },
  {
    title: "PocketBase",
    backend: pocketbase,
    tooLong: "Must be less than 60 character(s).",
    taken: "Value must be unique.",
  },
])("against $title", ({ backend, tooLong, taken }) => {
  const site = useSite(backend);

  it("renders a list on the server, and hydrates with no request", async () => {
    const { page, html, requests } = await site.open("shop");
    expect(html).toContain(">Cart forgets items</a>");
    expect(html).toContain("7 tickets");
    await expectList(page, SHOP.slice(0, 3));
    await page.waitForLoadState("networkidle");
    expect(requests).toEqual([]);
  });

  it("renders a whole row in its form on the server, and hydrates with no request", async () => {
    const { page, html, requests } = await site.open("shop/cart");
    expect(html).toContain('value="Notes on cart in the shop."');
    expect(html.match(/<input[^>]* checked/g)).toHaveLength(2);
    expect(await checkedLabels(page)).toEqual(["bug", "urgent"]);
    await page.waitForLoadState("networkidle");
    expect(requests).toEqual([]);
  });

  it("filters a list, from replies that lack the labels and the description", async () => {
    const { page } = await site.open("shop");
    const reply = page.waitForResponse(/closed/);
    await page.getByLabel("Show").selectOption("closed");
    await expectList(page, ["Dark mode", "Login fails"]);
    expect(await page.locator("h1").textContent()).toBe("2 tickets");
    const body = await (await reply).text();
    expect(body).toContain("Login fails");
    expect(body).not.toMatch(/labels|description/);

    await page.getByLabel("Show").selectOption("open");
    await expectList(page, ["Cart forgets items", "Export orders", "Gift cards"]);
    await page.getByLabel("Search").fill("orders");
    await page.keyboard.press("Enter");
    await expectList(page, ["Export orders", "Refund orders"]);
  });

  it("turns the pages of a list, from one that the server rendered", async () => {
    const { page, html } = await site.open("shop", "?page=2");
    expect(html).toContain(">Gift cards</a>");
    await expectList(page, SHOP.slice(3, 6));
    await click(page, "Next page");
    await expectList(page, SHOP.slice(6));
    expect(await page.getByText("Next page").count()).toBe(0);
    await click(page, "Previous page");
    await expectList(page, SHOP.slice(3, 6));
  });

  it("loads more rows until the list ends", async () => {
    const { page, requests } = await site.open("shop");
    await click(page, "Load more");
    await expectList(page, SHOP.slice(0, 6));
    await click(page, "Load more");
    await expectList(page, SHOP);
    expect(await page.getByText("Load more").count()).toBe(0);
    expect(requests).toHaveLength(2);
  });

  it("opens a row with what the list knows, and shows the form once the whole row has come", async () => {
    const { page } = await site.open("shop");
    const held = Promise.withResolvers();
    await page.route(site.server.url + site.apiPathOf("shop/cart"), (route) =>
      held.promise.then(() => route.continue()),
    );
    await click(page, "Cart forgets items");
    expect(await page.locator("h2").textContent()).toBe("Cart forgets items");
    expect(await page.locator("form").count()).toBe(0);

    held.resolve();
    await expect.poll(() => checkedLabels(page)).toEqual(["bug", "urgent"]);
    expect(await page.getByLabel("Description").inputValue()).toBe("Notes on cart in the shop.");
  });

  it("creates a row in its project, and lists it where the server sorts it", async () => {
    const { page, requests } = await site.open("shop");
    await click(page, "New ticket");
    await page.getByLabel("Title").fill("Add coupons");
    await page.getByLabel("Slug").fill("coupons");
    await page.getByLabel("Description").fill("Ten per cent, für alle.");
    await page.getByLabel("design").check();
    await save(page, "Create");

    await expectList(page, ["Add coupons", ...SHOP.slice(0, 2)]);
    await expect.poll(() => page.locator("h2").textContent()).toBe("Add coupons");
    expect(await page.locator("h1").textContent()).toBe("8 tickets");
    expect(writes(requests)).toHaveLength(1);
    expect(site.server.tickets()).toEqual([
      {
        project: "shop",
        slug: "coupons",
        title: "Add coupons",
        status: "open",
        description: "Ten per cent, für alle.",
        labels: ["design"],
      },
      ...TICKETS,
    ]);
  });

  it("saves the edited field alone, and shows it in the list", async () => {
    const { page } = await site.open("shop");
    await click(page, "Cart forgets items");
    await page.getByLabel("Title").fill("Cart loses items");
    expect(await save(page)).toEqual({ title: "Cart loses items" });

    await expectList(page, ["Cart loses items", ...SHOP.slice(1, 3)]);
    await expect.poll(() => page.locator("output").textContent()).toBe("Saved");
    expect(site.server.tickets()).toEqual(seedWith("shop/cart", { title: "Cart loses items" }));
  });

  it("takes an edited row out of a filtered list that it no longer fits", async () => {
    const { page } = await site.open("shop/cart", "?status=open");
    await page.getByLabel("Status").selectOption("closed");
    await save(page);

    await expectList(page, ["Export orders", "Gift cards", "Refund orders"]);
    expect(await checkedLabels(page)).toEqual(["bug", "urgent"]);
    expect(site.server.tickets()).toEqual(seedWith("shop/cart", { status: "closed" }));
  });

  it.each([
    ["on the server", "shop/cart"],
    ["in the browser", "shop"],
  ])("keeps the other labels when one is added after a list has loaded, to a row opened %s", async (_, place) => {
    const { page } = await site.open(place);
    await click(page, "Cart forgets items");
    await expect.poll(() => checkedLabels(page)).toEqual(["bug", "urgent"]);
    await page.getByLabel("Show").selectOption("open");
    await expectList(page, ["Cart forgets items", "Export orders", "Gift cards"]);
    await page.getByLabel("docs").check();
    await save(page);

    expect(site.server.tickets()).toEqual(seedWith("shop/cart", { labels: ["bug", "docs", "urgent"] }));
    await expect.poll(() => page.locator("output").textContent()).toBe("Saved");
    expect(await checkedLabels(page)).toEqual(["bug", "docs", "urgent"]);
  });

  it("renames a slug, lists the row once in its place, and saves to it again", async () => {
    const { page } = await site.open("shop/dark-mode");
    const renamedUrl = site.urlOf("shop/dark-mode").replace("dark-mode", "night-mode");
    await page.getByLabel("Slug").fill("night-mode");
    expect(await save(page)).toEqual({ slug: "night-mode" });
    await page.waitForURL(renamedUrl);
    await expectList(page, SHOP.slice(0, 3));
    expect(await slugs(page)).toEqual(["cart", "night-mode", "export"]);
    expect(site.server.tickets()).toEqual(seedWith("shop/dark-mode", { slug: "night-mode" }));

    await page.getByLabel("urgent").check();
    await save(page);
    expect(site.server.tickets()).toEqual(
      seedWith("shop/dark-mode", { slug: "night-mode", labels: ["design", "urgent"] }),
    );
  });

  it("keeps apart the rows of two projects that have the same slug", async () => {
    const { page } = await site.open("shop/dark-mode");
    await click(page, "Blog");
    await expectList(page, ["Dim the code blocks", "Feed is empty"]);
    await click(page, "Dim the code blocks");
    await expect.poll(() => checkedLabels(page)).toEqual(["design", "docs"]);
    await page.getByLabel("bug").check();
    await save(page);
    expect(site.server.tickets()).toEqual(seedWith("blog/dark-mode", { labels: ["bug", "design", "docs"] }));

    // The shop's list cannot refresh, so what it shows is what the cache kept.
    await expectList(page, ["Dim the code blocks", "Feed is empty"]);
    await page.route(`${site.server.url}/**`, () => {});
    await click(page, "Shop");
    await page.waitForURL(site.urlOf("shop"));
    await expect.poll(() => titles(page)).toEqual(SHOP.slice(0, 3));
  });

  it("deletes a row, and fills the page from the next one", async () => {
    const { page, requests } = await site.open("shop");
    await click(page, "Delete Dark mode");
    await expectList(page, ["Cart forgets items", "Export orders", "Gift cards"]);
    expect(await page.locator("h1").textContent()).toBe("6 tickets");
    expect(writes(requests)).toEqual([`DELETE ${site.apiPathOf("shop/dark-mode")}`]);
    expect(site.server.tickets()).toEqual(seedWithout("shop/dark-mode"));
  });

  it("deletes the only row of the last loaded page, and does not ask for that page again", async () => {
    const { page, requests } = await site.open("shop");
    await click(page, "Load more");
    await expectList(page, SHOP.slice(0, 6));
    await click(page, "Load more");
    await expectList(page, SHOP);
    requests.length = 0;
    const refetched = page.waitForResponse(/page=2/);
    await click(page, "Delete Search is slow");
    await refetched;

    await expectList(page, SHOP.slice(0, 6));
    expect(requests.map((request) => /page=\d|DELETE/.exec(request)[0])).toEqual(["DELETE", "page=1", "page=2"]);
    expect(site.server.tickets()).toEqual(seedWithout("shop/search"));
  });

  it("takes a row out of the list when opening it shows that someone else deleted it", async () => {
    const { page, problems } = await site.open("shop");
    await click(page, "Cart forgets items");
    await page.locator("form").waitFor();
    await click(page, "Export orders");
    await expect.poll(() => page.locator("h2").textContent()).toBe("Export orders");
    await fetch(site.server.url + site.apiPathOf("shop/cart"), { method: "DELETE" });
    await click(page, "Cart forgets items");

    expect(await page.getByRole("alert").textContent()).toBe("This ticket could not be loaded (404).");
    expect(await titles(page)).not.toContain("Cart forgets items");
    expectRefusal(problems, 404);
  });

  it("keeps what was typed when a save is refused, and saves it once it is corrected", async () => {
    const { page, problems } = await site.open("shop/cart");
    await page.getByLabel("Title").fill(TOO_LONG);
    await page.getByLabel("docs").check();
    await save(page);
    await expect.poll(() => page.locator("output").textContent()).toBe("Not saved");
    await expectList(page, SHOP.slice(0, 3));
    expect(await page.getByLabel("Title").inputValue()).toBe(TOO_LONG);
    expect(site.server.tickets()).toEqual(TICKETS);
    expectRefusal(problems, 400);

    await page.getByLabel("Title").fill("Cart loses items");
    await save(page);
    expect(site.server.tickets()).toEqual(
      seedWith("shop/cart", { title: "Cart loses items", labels: ["bug", "docs", "urgent"] }),
    );
  });

  it("shows the server's reason for a refused save at its field", async () => {
    const { page, problems } = await site.open("shop/cart");
    await page.getByLabel("Title").fill(TOO_LONG);
    await save(page);
    await page.locator(".error:not(:empty)").first().waitFor();
    expectRefusal(problems, 400);

    expect(await page.locator(".error:not(:empty)").allTextContents()).toEqual([tooLong]);
    expect(await page.locator("#title-error").textContent()).toBe(tooLong);
  });

  it("leaves both rows as they were when one is renamed to the other's slug", async () => {
    const { page, problems } = await site.open("shop/cart");
    await page.getByLabel("Slug").fill("export");
    await save(page);
    await page.locator(".error:not(:empty)").first().waitFor();
    expectRefusal(problems, 400);

    await expectList(page, SHOP.slice(0, 3));
    expect(await slugs(page)).toEqual(["cart", "dark-mode", "export"]);
    expect(await page.getByLabel("Slug").inputValue()).toBe("export");
    expect(site.server.tickets()).toEqual(TICKETS);
    expect(await page.locator("#slug-error").textContent()).toBe(taken);
  });

  it("leaves a row as it was when a new one is given its slug", async () => {
    const { page, problems } = await site.open("shop");
    await click(page, "New ticket");
    await page.getByLabel("Title").fill("Add a second cart");
    await page.getByLabel("Slug").fill("cart");
    await save(page, "Create");
    await page.locator(".error:not(:empty)").first().waitFor();
    expectRefusal(problems, 400);

    await expectList(page, SHOP.slice(0, 3));
    expect(site.server.tickets()).toEqual(TICKETS);
    expect(await page.locator("#slug-error").textContent()).toBe(taken);
  });
});
