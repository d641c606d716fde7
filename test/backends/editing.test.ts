import { describe, expect, it } from "vitest";
import { hydrated, openPage } from "../support/browser";
import { django } from "./support/django";
import { errorsOn, expectStatus, save, writesIn } from "./support/forms";
import { useSite } from "./support/site";

// Two people, each in a browser of their own, edit one invoice. Django's database says what came of it.

const PAPER = { title: "Paper", count: 1 };
const INK = { title: "Ink", count: 1 };
// Long enough for GZipMiddleware, which leaves short replies alone.
const SEED = { customer: "Harbour Books", note: "Net 30. ".repeat(30).trim(), lines: [PAPER, INK] };

const site = useSite({
  ...django,
  async start(dir) {
    const server = await django.start(dir);
    const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(SEED) };
    expect((await fetch(`${server.url}/billing/plain/invoices/`, request)).status).toBe(201);
    return server;
  },
});

function stored() {
  const [invoice] = site.server.select("SELECT customer, note FROM billing_invoice");
  const lines = site.server.select("SELECT title, count FROM billing_line ORDER BY id");
  return { ...invoice, lines: lines.map((line) => ({ ...line })) };
}

async function open(kind = "plain") {
  const opened = await openPage(`${site.url}/invoices/${kind}`);
  const { page, problems } = opened;
  page.setDefaultTimeout(15_000);
  const statuses = [];
  page.on("response", (response) => response.request().method() === "PATCH" && statuses.push(response.status()));
  return {
    ...opened,
    /** What Django answered to each write. */
    statuses,
    field: (label, index = 0) => page.getByLabel(label).nth(index),
    click: (name, index = 0) => page.getByRole("button", { name }).nth(index).click(),
    conflicts: () => page.locator("dialog b").allTextContents(),
    /** Chromium logs each request that fails. */
    forgive: (pattern) => problems.splice(0, Infinity, ...problems.filter((problem) => !pattern.test(problem))),
  };
}

/** Holds a visitor's next write back until `work` is done, so that it stands on a row which is then out of date. */
async function overtaken({ page }, work) {
  let done;
  await page.route("**/billing/**", async (route) => {
    if (route.request().method() === "PATCH") await (done ??= work());
    await route.continue();
  });
}

describe.each(["plain", "weak"])("with a %s ETag", (kind) => {
  it("saves both when they edit different fields and lines", async () => {
    const [first, second] = [await open(kind), await open(kind)];
    await first.field("Customer").fill("Quay Books");
    await first.field("Count").fill("3");
    await second.field("Note").fill(`${SEED.note} Thanks.`);
    await second.click("Add a line");
    await second.field("Title", 2).fill("Pens");
    await overtaken(first, () => save(second.page));
    await save(first.page);

    const lines = [{ ...PAPER, count: 3 }, INK, { title: "Pens", count: 1 }];
    expect(stored()).toEqual({ customer: "Quay Books", note: `${SEED.note} Thanks.`, lines });
    expect([first.statuses[0], first.statuses.at(-1), await first.field("Title", 2).inputValue()]).toEqual([
      412,
      200,
      "Pens",
    ]);
    for (const visitor of [first, second]) visitor.forgive(/status of 412/);
  });

  it.each([
    ["Keep mine: 2", 2],
    ["Take theirs: 5", 5],
  ])("saves nothing when they edit one field, until %s", async (choice, count) => {
    const [first, second] = [await open(kind), await open(kind)];
    await first.field("Count").fill("2");
    await first.field("Customer").fill("Quay Books");
    await second.field("Count").fill("5");
    await overtaken(first, () => save(second.page));
    await save(first.page, "invalid");
    const writes = writesIn(first.requests).length;
    await save(first.page, "invalid");
    expect([await first.conflicts(), await first.field("Count").inputValue()]).toEqual([["lines.0.count"], "2"]);
    expect(Object.keys(await errorsOn(first.page))).toEqual(["lines.0.count", "$form"]);
    expect([stored(), writesIn(first.requests).length]).toEqual([
      { ...SEED, lines: [{ ...PAPER, count: 5 }, INK] },
      writes,
    ]);

    await first.click(choice);
    await save(first.page);
    expect(stored()).toEqual({ ...SEED, customer: "Quay Books", lines: [{ ...PAPER, count }, INK] });
    for (const visitor of [first, second]) visitor.forgive(/status of 412/);
  });
});

it("meets a weak ETag there, which Django refuses as it is", async () => {
  const url = `${site.server.url}/billing/weak/invoices/1/`;
  const etag = (await fetch(url)).headers.get("etag");
  const { status } = await fetch(url, { method: "PATCH", headers: { "if-match": etag } });
  expect([etag, status]).toEqual(['W/"invoice-1-1"', 412]);
});

it("leaves a line removed when the other has edited another", async () => {
  const [first, second] = [await open(), await open()];
  await second.click("Remove", 1);
  await save(second.page);
  await first.field("Count").fill("3");
  await save(first.page);
  expect([stored().lines, await first.page.getByLabel("Title").count()]).toEqual([[{ ...PAPER, count: 3 }], 1]);
});

it.each([
  [/Keep mine/, [PAPER, { ...INK, count: 4 }], "success"],
  [/Take theirs: removed/, [PAPER], "unchanged"],
])("asks about a line that one has edited and the other removed: %s", async (choice, lines, status) => {
  const [first, second] = [await open(), await open()];
  await second.click("Remove", 1);
  await save(second.page);
  await first.field("Count", 1).fill("4");
  await save(first.page, "invalid");
  expect([await first.conflicts(), stored().lines]).toEqual([["lines.1"], [PAPER]]);
  await first.click(choice);
  await save(first.page, status);
  expect(stored().lines).toEqual(lines);
});

it("sends nothing where CORS hides the ETag, and names the header to expose", async () => {
  const { page, field, requests } = await open("hidden");
  await field("Customer").fill("Quay Books");
  await save(page, "error");
  expect(await page.locator("#failure").textContent()).toContain("Access-Control-Expose-Headers: ETag");
  expect([stored(), writesIn(requests), Object.keys(await errorsOn(page))]).toEqual([SEED, [], ["$form"]]);
});

describe("a queued write that meets a newer row", () => {
  async function queueCounts(...counts) {
    const [first, second] = [await open("queued"), await open()];
    await first.page.context().setOffline(true);
    for (const count of counts) {
      await first.field("Count").fill(count);
      await save(first.page);
    }
    const queue = () =>
      first.page
        .locator("li span")
        .allTextContents()
        .then((texts) => texts.map((text) => text.trim()));
    await expect.poll(queue).toEqual(counts.map(() => "queued"));
    return { first, second, queue };
  }

  it("is merged with it, after the page was closed too", async () => {
    const { first, second } = await queueCounts("2", "3");
    await second.click("Add a line");
    await second.field("Title", 2).fill("Pens");
    await save(second.page);
    const visitor = first.page.context();
    await first.page.close();
    await visitor.setOffline(false);
    const { page } = await openPage(`${site.url}/invoices/queued`, visitor);
    await expect.poll(() => stored().lines).toEqual([{ ...PAPER, count: 3 }, INK, { title: "Pens", count: 1 }]);
    await expect.poll(() => page.locator("li").count()).toBe(0);
  });

  it("stops at a conflict, and goes once the visitor has chosen", async () => {
    const { first, second, queue } = await queueCounts("2");
    await second.field("Count").fill("5");
    await second.field("Count", 1).fill("6");
    await save(second.page);
    await first.page.context().setOffline(false);
    await expect.poll(queue).toEqual(["failed lines.0.count"]);
    expect(stored().lines.map(({ count }) => count)).toEqual([5, 6]);
    await first.click("Send mine");
    await expect.poll(queue).toEqual([]);
    expect(stored().lines.map(({ count }) => count)).toEqual([2, 6]);
  });
});

describe("autosave", () => {
  it("on a slow network loses no keystroke, adds a line once, and keeps the other's edit", async () => {
    const [first, second] = [await open("plain?autosave"), await open()];
    const { page } = first;
    const session = await page.context().newCDPSession(page);
    const conditions = { offline: false, latency: 300, downloadThroughput: -1, uploadThroughput: -1 };
    await session.send("Network.emulateNetworkConditions", conditions);
    const inFlight = { now: 0, most: 0 };
    const isWrite = (request) => request.method() === "PATCH";
    page.on("request", (request) => isWrite(request) && (inFlight.most = Math.max(inFlight.most, ++inFlight.now)));
    page.on("response", (response) => isWrite(response.request()) && inFlight.now--);

    await first.click("Add a line");
    await first.field("Title", 2).focus();
    await second.field("Count").fill("5");
    // Django trims a text, so each pause after a word would take its space away.
    for (const word of ["Blue ", "and ", "green ", "pens"]) {
      const request = page.waitForRequest(isWrite);
      await page.keyboard.type(word, { delay: 20 });
      await request;
      if (word === "and ") await save(second.page);
      if (word === "green ") await expectStatus(page, "success");
    }
    await expect
      .poll(() => stored().lines)
      .toEqual([{ ...PAPER, count: 5 }, INK, { title: "Blue and green pens", count: 1 }]);
    await expectStatus(page, "success");
    expect([await first.field("Title", 2).inputValue(), await first.conflicts(), inFlight.most]).toEqual([
      "Blue and green pens",
      [],
      1,
    ]);
    for (const visitor of [first, second]) visitor.forgive(/status of 412/);
  });

  it("saves the last keystrokes as the page is left", async () => {
    const { page, field } = await open("plain?autosave&unguarded");
    await field("Note").fill("First");
    await expectStatus(page, "success");
    // No timer fires from here on, so only leaving can save it.
    await page.evaluate(() => void (window.setTimeout = () => 0));
    // Django's reply to a PATCH has no ETag, so the first keystroke loads it.
    const loaded = page.waitForEvent("requestfinished");
    await field("Note").fill("Last words");
    await loaded;
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await page.goto("about:blank");
    await expect.poll(() => stored().note).toBe("Last words");
  });
});

it("saves the digits that were typed into a number input", async () => {
  const { page, field } = await open();
  const request = page.waitForRequest((sent) => sent.method() === "PATCH");
  for (const [index, text] of ["0.00000025", "9876543210.123456789"].entries()) {
    await field("Price", index).clear();
    await field("Price", index).pressSequentially(text);
  }
  await page.keyboard.press("Enter");
  const { lines } = (await request).postDataJSON();
  expect(lines.map(({ price }) => price)).toEqual(["0.00000025", "9876543210.123456789"]);
  await expectStatus(page, "success");
});

it("asks before a link or a reload leaves what was typed", async () => {
  const { page, field } = await open();
  const asked = [];
  let leaves = false;
  page.on("dialog", (dialog) => (asked.push(dialog.type()), leaves ? dialog.accept() : dialog.dismiss()));
  await field("Customer").click();
  await field("Customer").fill("Typed");
  await page.getByRole("link").first().click();
  await expect.poll(() => asked).toEqual(["confirm"]);
  expect(await field("Customer").inputValue()).toBe("Typed");
  leaves = true;
  await page.reload();
  await hydrated(page);
  expect(asked).toEqual(["confirm", "beforeunload"]);
});
