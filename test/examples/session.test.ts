import { expect, it } from "vitest";
import {
  allowRefusals,
  button,
  CLERK,
  field,
  link,
  OUTSIDER,
  OWNER,
  pathIn,
  signIn,
  useOffice,
  writesIn,
} from "./support/office";

const office = useOffice();

const notes = () => office.values("SELECT note FROM invoices WHERE note != ''");
const dialogIn = (page) => page.getByRole("dialog", { name: "Your session has ended" });
const FIRST_ORGANISATION = /Northlight Studio|Alder Bakery|Brook Cycles|Secret/;

/** All that a page shows, with what its inputs hold. */
const contentOf = (page) =>
  page.evaluate(() =>
    [document.body.innerText, ...[...document.querySelectorAll("input, textarea")].map(({ value }) => value)].join(
      "\n",
    ),
  );

async function saveAfterExpiry() {
  const opened = await office.open(office.pathOf(1032));
  const { page, problems, visitor } = opened;
  allowRefusals(problems, 401, 404, 422);
  await field(page, "Note").fill("Secret");
  await visitor.clearCookies();
  await button(page, "Save").click();
  await dialogIn(page).waitFor();
  return opened;
}

it("sends a stranger to the sign-in page, and shows the next user nothing of the last", async () => {
  const { page, problems } = await office.open("/invoices", await office.visitorAs());
  allowRefusals(problems, 422);
  expect(pathIn(page)).toBe("/sign-in");
  await signIn(page, OWNER, "wrong");
  await page.getByText("The email address or the password is wrong.").waitFor();
  await signIn(page, OWNER);
  await page.getByText("Alder Bakery").first().waitFor();

  await Promise.all([page.waitForResponse("**/api/_auth/session"), button(page, "Sign out").click()]);
  await signIn(page, OUTSIDER);
  await page.getByText("Quarry Hotel").first().waitFor();
  expect(await contentOf(page)).not.toMatch(FIRST_ORGANISATION);
});

it("finishes a save after the same user has signed in again, however long that takes", async () => {
  const { page, requests } = await saveAfterExpiry();
  await page.clock.install();
  await page.clock.fastForward("10:00");
  await signIn(dialogIn(page), OWNER, "wrong");
  await page.getByText("The email address or the password is wrong.").waitFor();
  expect(notes()).toEqual([]);

  await signIn(dialogIn(page), OWNER);
  await expect.poll(notes).toEqual(["Secret"]);
  await dialogIn(page).waitFor({ state: "detached" });
  await page.getByText("Unsaved changes").waitFor({ state: "detached" });
  expect(requests.filter((line) => line.startsWith("PATCH"))).toHaveLength(2);
});

it("keeps the draft when the dialog is closed, and opens it again at the next save", async () => {
  const { page } = await saveAfterExpiry();
  await button(dialogIn(page), "Close").click();
  await dialogIn(page).waitFor({ state: "detached" });
  expect(await field(page, "Note").inputValue()).toBe("Secret");
  await button(page, "Save").click();
  await signIn(dialogIn(page), OWNER);
  await expect.poll(notes).toEqual(["Secret"]);
});

it("drops the save and the draft when a colleague signs in at the dialog", async () => {
  const { page, requests } = await saveAfterExpiry();
  requests.length = 0;
  await signIn(dialogIn(page), CLERK);
  await page.getByText(CLERK).waitFor();
  await expect.poll(() => field(page, "Note").inputValue()).toBe("");
  expect(await field(page, "Description").first().inputValue()).toBe("Consulting");
  expect([notes(), writesIn(requests)]).toEqual([[], ["POST /api/sign-in"]]);
});

it("shows and sends nothing of the first organisation when another's user signs in at the dialog", async () => {
  const { page, requests } = await saveAfterExpiry();
  requests.length = 0;
  await signIn(dialogIn(page), OUTSIDER);
  await page.getByText("This invoice does not exist.").waitFor();
  await page.getByText("Fernhill Gardens").waitFor();
  expect(await contentOf(page)).not.toMatch(FIRST_ORGANISATION);

  await link(page, "Invoices").click();
  await page.getByText("Quarry Hotel").first().waitFor();
  expect(await contentOf(page)).not.toMatch(FIRST_ORGANISATION);
  expect([notes(), writesIn(requests)]).toEqual([[], ["POST /api/sign-in"]]);
});

it.each([
  ["finishes", OWNER, 8],
  ["drops", CLERK, 0],
])("%s a bulk that the end of the session has held up, for %s", async (_, email, sent) => {
  const { page, problems, visitor } = await office.open("/invoices");
  allowRefusals(problems, 401, 422);
  await field(page, "Select this page").click();
  await visitor.clearCookies();
  await button(page, "Send selected").click();
  await signIn(dialogIn(page), email);
  await page.getByText(sent ? "2 selected" : "0 selected", { exact: true }).waitFor();
  await button(page, "Send selected").waitFor();
  expect(office.values("SELECT count(*) FROM invoices WHERE number > 1024 AND status = 'sent'")).toEqual([sent]);
});

it("does not save the first user's settings into the organisation of the next", async () => {
  const { page, problems, visitor } = await office.open("/settings");
  allowRefusals(problems, 401);
  await visitor.clearCookies();
  await field(page, "Invoice footer").fill("Secret");
  await signIn(dialogIn(page), OUTSIDER);
  await expect.poll(() => field(page, "Organisation").inputValue()).toBe("Fernhill Gardens");
  await link(page, "Dashboard").click();
  await page.getByText("Quarry Hotel").first().waitFor();
  expect(office.values("SELECT id FROM organisations WHERE footer = 'Secret'")).toEqual([]);
});

it("follows a user who signs in in a second tab, with the table, its selection and an open form", async () => {
  const table = await office.open("/invoices?page=3");
  const form = await office.open("/invoices/new", table.visitor);
  await field(table.page, "Select this page").click();
  await table.page.getByText("10 selected").waitFor();
  await field(form.page, "Note").fill("Secret");

  const other = await office.open("/sign-in", table.visitor);
  await signIn(other.page, OUTSIDER);
  for (const { page } of [table, form]) await page.getByText("Fernhill Gardens").waitFor();
  await table.page.getByText("Quarry Hotel").first().waitFor();
  await table.page.getByText("0 selected").waitFor();
  for (const { page, requests } of [table, form]) {
    expect(await contentOf(page)).not.toMatch(FIRST_ORGANISATION);
    expect(writesIn(requests)).toEqual([]);
  }
});
