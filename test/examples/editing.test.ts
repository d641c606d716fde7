import { expect, it } from "vitest";
import { allowRefusals, button, CLERK, field, link, pathIn, useOffice, writesIn } from "./support/office";

const office = useOffice();

// Invoice 1032 is a draft with two lines.
const INVOICE = "(SELECT id FROM invoices WHERE organisation_id = 1 AND number = 1032)";
const noteOf = () => office.values(`SELECT note FROM invoices WHERE id = ${INVOICE}`)[0];
const linesOf = () =>
  office.values(`SELECT text || ' ' || count FROM lines WHERE invoice_id = ${INVOICE} ORDER BY position`);

async function save(page) {
  await button(page, "Save").click();
  await page.getByText("Unsaved changes").waitFor({ state: "detached" });
}

async function openTwice() {
  const mine = await office.open(office.pathOf(1032));
  const theirs = await office.open(office.pathOf(1032), CLERK);
  allowRefusals(mine.problems, 409);
  return [mine.page, theirs.page];
}

it("creates an invoice with a picked customer, a day, tags and lines", async () => {
  const { page, requests } = await office.open("/invoices/new");
  await button(page, "Save").click();
  await expect.poll(() => page.getByText("This field is required.").count()).toBe(3);
  expect(writesIn(requests)).toEqual([]);

  await button(page, "Customer").click();
  await page.getByRole("combobox").fill("dune");
  await expect.poll(() => page.getByRole("option").allTextContents()).toEqual(["Dune Surf School"]);
  await page.getByRole("option").click();
  await field(page, "Due on").fill("2027-03-01");
  await field(page, "Tags").fill("spring");
  await field(page, "Tags").press("Enter");
  await button(page, "Add a line").click();
  for (const [index, text] of ["Posters", "Flyers"].entries()) {
    await field(page, "Description").nth(index).fill(text);
    await field(page, "Count").nth(index).fill("3");
    await field(page, "Price").nth(index).fill("19.99");
  }
  await button(page, "Save").click();

  await page.getByRole("heading", { name: "Invoice 1035" }).waitFor();
  const columns = "name, date(due_on, 'unixepoch') AS day, tags, total, status";
  expect(
    office.select(`SELECT ${columns} FROM invoices JOIN customers ON customers.id = customer_id WHERE number = 1035`),
  ).toEqual([{ name: "Dune Surf School", day: "2027-03-01", tags: '["spring"]', total: 11994, status: "draft" }]);
  expect([await field(page, "Due on").inputValue(), writesIn(requests)]).toEqual([
    "2027-03-01",
    ["POST /api/invoices"],
  ]);
});

it("saves twice in a row, and a new line stays one line", async () => {
  const { page, html } = await office.open(office.pathOf(1032));
  expect(html).toContain("Brook Cycles");
  await button(page, "Add a line").click();
  await field(page, "Description").last().fill("Hosting");
  await save(page);
  await field(page, "Count").last().fill("12");
  await save(page);
  expect(linesOf()).toEqual(["Consulting 2", "Design 3", "Hosting 12"]);
});

it("merges two edits that touch different values", async () => {
  const [mine, theirs] = await openTwice();
  await field(mine, "Count").first().fill("7");
  await button(theirs, "Add a line").click();
  await field(theirs, "Description").last().fill("Hosting");
  await field(theirs, "Note").fill("Theirs");
  await save(theirs);
  await save(mine);
  expect([linesOf(), noteOf()]).toEqual([["Consulting 7", "Design 3", "Hosting 1"], "Theirs"]);
  expect(await field(mine, "Note").inputValue()).toBe("Theirs");
});

it("saves nothing over another's value until each conflict is resolved", async () => {
  const [mine, theirs] = await openTwice();
  for (const [page, note, count] of [
    [mine, "Mine", "7"],
    [theirs, "Theirs", "9"],
  ]) {
    await field(page, "Note").fill(note);
    await field(page, "Count").first().fill(count);
  }
  await save(theirs);
  await button(mine, "Save").click();
  const conflict = (text) => mine.getByRole("alert").filter({ hasText: text });
  await conflict("Theirs: Theirs. Yours: Mine.").waitFor();
  expect([linesOf()[0], noteOf()]).toEqual(["Consulting 9", "Theirs"]);

  await button(conflict("“note”"), "Keep mine").click();
  await button(conflict("“lines.0.count”"), "Take theirs").click();
  await save(mine);
  expect([linesOf()[0], noteOf()]).toEqual(["Consulting 9", "Mine"]);
});

it("shows why the server refuses to change a paid invoice, and keeps the text", async () => {
  const { page, problems } = await office.open(office.pathOf(1002));
  allowRefusals(problems, 422);
  await field(page, "Note").fill("Late");
  await button(page, "Save").click();
  await page.getByText("A paid invoice cannot be changed.").waitFor();
  expect([await field(page, "Note").inputValue(), office.values("SELECT id FROM invoices WHERE note != ''")]).toEqual([
    "Late",
    [],
  ]);
});

it("asks before unsaved changes are left, by a link or by signing out", async () => {
  const path = office.pathOf(1032);
  const { page, requests } = await office.open(path);
  await field(page, "Note").fill("Unsaved");
  for (const way of [link(page, "Invoices"), button(page, "Sign out")]) {
    await Promise.all([page.waitForEvent("dialog").then((dialog) => dialog.dismiss()), way.click()]);
    expect([pathIn(page), await field(page, "Note").inputValue()]).toEqual([path, "Unsaved"]);
  }
  await Promise.all([page.waitForEvent("dialog").then((dialog) => dialog.accept()), link(page, "Invoices").click()]);
  await page.getByRole("heading", { name: "Invoices" }).waitFor();
  expect([noteOf(), writesIn(requests)]).toEqual(["", []]);
});

it("saves the settings by itself, but no invalid value, and what is waiting when the page is left", async () => {
  const { page } = await office.open("/settings");
  const stored = () => office.select("SELECT name, payment_days, footer FROM organisations WHERE id = 1")[0];
  await field(page, "Days to pay").fill("900");
  await page.getByText(/365/).waitFor();
  expect(stored().payment_days).toBe(14);

  await field(page, "Days to pay").fill("30");
  await field(page, "Organisation").fill("Northlight & Co");
  await page.getByRole("banner").getByText("Northlight & Co").waitFor();
  await page.getByText("All changes are saved").waitFor();
  await field(page, "Invoice footer").fill("Last words");
  await link(page, "Dashboard").click();
  await expect.poll(stored).toEqual({ name: "Northlight & Co", payment_days: 30, footer: "Last words" });
});
