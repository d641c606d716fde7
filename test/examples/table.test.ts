import { expect, it } from "vitest";
import { hydrated } from "../support/browser";
import { allowRefusals, button, euros, field, link, OUTSIDER, pathIn, useOffice, writesIn } from "./support/office";

const office = useOffice();

const numbersIn = async (page) => (await page.locator("tbody a").allTextContents()).map(Number);
const rowOf = (page, number) => page.getByRole("row").filter({ has: link(page, String(number)) });
const listsIn = (requests) => requests.filter((line) => line.startsWith("GET /api/invoices?"));
const statusOf = (number) =>
  office.values(`SELECT status FROM invoices WHERE organisation_id = 1 AND number = ${number}`)[0];

/** Waits until the table shows the rows, the count and the sum that the database has. */
async function expectTable(page, { where = "1", order = "number DESC", at = 1, organisation = 1 } = {}) {
  const from = `FROM invoices JOIN customers ON customers.id = customer_id WHERE invoices.organisation_id = ${organisation} AND ${where}`;
  const numbers = office.values(`SELECT number ${from} ORDER BY ${order}, number DESC LIMIT 10 OFFSET ${at * 10 - 10}`);
  const [{ count, sum }] = office.select(`SELECT count(*) AS count, sum(total) AS sum ${from}`);
  expect(numbers).not.toEqual([]);
  await expect.poll(() => numbersIn(page)).toEqual(numbers);
  await page.getByText(`${count} invoices, ${euros(sum)} in all`).waitFor();
}

async function select(page, ...numbers) {
  for (const number of numbers) await field(page, `Select ${number}`).click();
}

it("renders a shared link on the server, with its customers and its sum, and hydrates without a request", async () => {
  const { page, html, requests } = await office.open("/invoices?status=paid&sort=-total&page=2");
  await expectTable(page, { where: "status = 'paid'", order: "total DESC", at: 2 });
  expect(html).toContain(
    euros(office.values("SELECT sum(total) FROM invoices WHERE organisation_id = 1 AND status = 'paid'")[0]),
  );
  expect(html).toMatch(/<td[^>]*>(<!--.*?-->)*\s*Brook Cycles/);
  expect(requests).toEqual([]);
});

it("searches, filters, sorts and pages, and Back and reload find each state", async () => {
  const { page } = await office.open("/invoices");
  await button(page, "Page 2").click();
  await expectTable(page, { at: 2 });
  await button(page, "Due on").click();
  await expectTable(page, { order: "due_on" });
  await field(page, "Status").click();
  await page.getByRole("option", { name: "paid" }).click();
  await expectTable(page, { order: "due_on", where: "status = 'paid'" });

  const entries = await page.evaluate("history.length");
  await field(page, "Search").pressSequentially("brook");
  const found = { order: "due_on", where: "status = 'paid' AND name = 'Brook Cycles'" };
  await expectTable(page, found);
  await expect.poll(() => pathIn(page)).toBe("/invoices?q=brook&status=paid&sort=dueOn");
  expect(await page.evaluate("history.length")).toBe(entries);

  await page.reload();
  await hydrated(page);
  await expectTable(page, found);
  expect(await field(page, "Search").inputValue()).toBe("brook");
  await page.goBack();
  await expectTable(page, { order: "due_on" });
  expect([await field(page, "Search").inputValue(), await field(page, "Status").textContent()]).toEqual([
    "",
    "Any status",
  ]);
  await page.goBack();
  await expectTable(page, { at: 2 });
});

it("comes back from an invoice to the search that was typed just before the click", async () => {
  const { page } = await office.open("/invoices");
  await field(page, "Search").fill("1034");
  await link(page, "1034").click();
  await page.getByRole("heading", { name: "Invoice 1034" }).waitFor();
  await page.goBack();
  await expectTable(page, { where: "number = 1034" });
});

it.each([
  ["page=abc&status=paid", { where: "status = 'paid'" }],
  ["sort=note&page=2", { at: 2 }],
  ["status=void&pageSize=5000&sort=total", { order: "total" }],
])("lets a bad value in the URL fall back alone: ?%s", async (query, expected) => {
  const { page, requests } = await office.open(`/invoices?${query}`);
  await expectTable(page, expected);
  expect(requests).toEqual([]);
});

it("shows the last page for one past the end, on the server too, and mends the URL", async () => {
  const { page, html, requests } = await office.open("/invoices?page=999");
  expect(html).toContain('aria-label="Select 1001"');
  await expectTable(page, { at: 4 });
  await expect.poll(() => pathIn(page)).toBe("/invoices?page=4");
  expect(requests).toEqual([]);
});

it("sends a selection from two pages, names the one that failed, and refetches once", async () => {
  const { page, problems, requests } = await office.open("/invoices");
  allowRefusals(problems, 422);
  await select(page, 1034, 1033);
  await button(page, "Page 2").click();
  await select(page, 1024, 1022);
  await page.getByText("4 selected").waitFor();
  requests.length = 0;

  await button(page, "Send selected").click();
  await page.getByText("Invoice 1033: Cedar Dental has no email address.", { exact: true }).waitFor();
  await page.getByText("1 selected").waitFor();
  expect([1034, 1033, 1024, 1022].map(statusOf)).toEqual(["sent", "draft", "sent", "sent"]);
  await rowOf(page, 1024).getByText("sent").waitFor();
  await expect.poll(() => listsIn(requests)).toHaveLength(1);
  expect(writesIn(requests)).toHaveLength(4);
});

it("steps back when a bulk delete empties the last page, and clears the selection with a filter", async () => {
  const { page } = await office.open("/invoices?status=draft&page=2");
  await field(page, "Select this page").click();
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Delete selected").click();
  await page.getByText("3 done, 0 failed", { exact: true }).waitFor();
  expect(office.values("SELECT count(*) FROM invoices WHERE organisation_id = 1 AND status = 'draft'")).toEqual([10]);
  await expectTable(page, { where: "status = 'draft'" });
  await expect.poll(() => pathIn(page)).toBe("/invoices?status=draft");

  await select(page, 1034);
  await page.getByText("1 selected").waitFor();
  await field(page, "Search").fill("103");
  await page.getByText("0 selected").waitFor();
});

it("sends two rows at once, and each leaves the list of drafts", async () => {
  const { page } = await office.open("/invoices?status=draft");
  const held = [];
  await page.route("**/send", (route) => held.push(route));
  for (const number of [1034, 1032]) await button(rowOf(page, number), "Send").click();
  await expect.poll(() => held.length).toBe(2);
  for (const route of held) await route.continue();
  await expect.poll(() => [1034, 1032].map(statusOf)).toEqual(["sent", "sent"]);
  await expectTable(page, { where: "status = 'draft'" });
});

it("has a dashboard that follows pay, send and duplicate", async () => {
  const { page } = await office.open("/");
  async function expectFigures() {
    const labels = { draft: "Drafts", sent: "Waiting for payment", paid: "Paid" };
    const sql =
      "SELECT status, count(*) AS count, sum(total) AS sum FROM invoices WHERE organisation_id = 1 GROUP BY 1";
    for (const { status, count, sum } of office.select(sql)) {
      const card = page.getByRole("group", { name: labels[status], exact: true });
      await expect.poll(() => card.textContent()).toBe(`${labels[status]} (${count})${euros(sum)}`);
    }
  }
  await expectFigures();
  await button(page, "Mark paid").first().click();
  await link(page, "1001").waitFor({ state: "detached" });
  expect(statusOf(1001)).toBe("paid");
  await expectFigures();

  await button(page, "Duplicate").first().click();
  await page.getByRole("heading", { name: "Invoice 1035" }).waitFor();
  await button(page, "Send").click();
  await button(page, "Mark paid").waitFor();
  expect(statusOf(1035)).toBe("sent");
  await link(page, "Dashboard").click();
  await expectFigures();
});

it("opens an invoice that was hovered with no second request", async () => {
  const { page, requests } = await office.open("/invoices");
  const path = office.pathOf(1034);
  await Promise.all([page.waitForResponse(`**/api${path}`), link(page, "1034").hover()]);
  await link(page, "1034").click();
  expect(await field(page, "Description").inputValue()).toBe("Consulting");
  expect(requests.filter((line) => line === `GET /api${path}`)).toHaveLength(1);
});

it("says that the rows are the old ones when the next page cannot be loaded", async () => {
  const { page, problems } = await office.open("/invoices");
  allowRefusals(problems, 500);
  await page.route("**/api/invoices?*", (route) => route.fulfill({ status: 500, json: {} }));
  await button(page, "Page 2").click();
  await page.getByText("These rows are from before your last change.").waitFor();
  await expectTable(page);
});

it("shows each organisation its own invoices alone", async () => {
  const { page, html } = await office.open("/invoices", OUTSIDER);
  await expectTable(page, { organisation: 2 });
  expect(html).not.toContain("Brook Cycles");
});

it("adds a customer, who shows in the table", async () => {
  const { page } = await office.open("/customers");
  await field(page, "Name").fill("Birch Joinery");
  await button(page, "Add").click();
  await page.getByRole("cell", { name: "Birch Joinery" }).waitFor();
  expect(office.select("SELECT organisation_id, email FROM customers WHERE name = 'Birch Joinery'")).toEqual([
    { organisation_id: 1, email: null },
  ]);
});
