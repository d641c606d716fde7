import { parse } from "devalue";
import { expect, it } from "vitest";
import { reviveRows, ROWS } from "../../src/runtime/nuxt/payload/unpack";
import { openPage } from "../support/browser";
import { django } from "./support/django";
import { useSite } from "./support/site";

const unwrap = (value) => value;
const REVIVERS = { [ROWS]: reviveRows, ShallowReactive: unwrap, Reactive: unwrap, Ref: unwrap, EmptyRef: unwrap };

/** Each object in a value, once. */
function objectsIn(value) {
  const found = new Set([value]);
  for (const object of found) {
    for (const item of Object.values(object)) if (item && typeof item === "object") found.add(item);
  }
  return [...found];
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));
const DESK = {
  users: times(12, (id) => ({ name: `User ${id}.` })),
  labels: times(5, (id) => ({ name: `Label ${id}.` })),
  tickets: times(55, (id) => ({
    title: `Ticket ${id}.`,
    assignee: id % 13 || null,
    labels: times(id % 6, (label) => label),
  })),
  comments: times(70, (id) => ({
    ticket: (id % 40) + 1,
    author: id === 1 ? 12 : (id % 11) + 1,
    text: `Comment ${id}.`,
  })),
};

const site = useSite({
  ...django,
  async start(dir) {
    const server = await django.start(dir);
    for (const [name, rows] of Object.entries(DESK)) {
      for (const row of rows) {
        const request = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(row) };
        expect((await fetch(`${server.url}/desk/${name}/`, request)).status).toBe(201);
      }
    }
    return server;
  },
});

const readsOfDesk = () => [...site.server.output().matchAll(/"GET \/desk\/(\w+)/g)].map(([, name]) => name);

it("renders 50 tickets with their assignee, labels and comments in 4 requests, and hydrates with none", async () => {
  const before = readsOfDesk().length;
  const { page, html, requests } = await openPage(`${site.url}/desk`);
  const cells = await page
    .locator("tr")
    .evaluateAll((rows) =>
      rows.map((row) => [...row.children].slice(0, 4).map((cell) => cell.textContent.replace(/\s+/g, " ").trim())),
    );
  const nameOf = (collection, id) => DESK[collection][id - 1].name;
  expect(cells).toEqual(
    DESK.tickets.slice(0, 50).map(({ title, assignee, labels }, at) => [
      title,
      assignee ? nameOf("users", assignee) : "Nobody",
      labels.map((id) => nameOf("labels", id)).join(", "),
      DESK.comments
        .filter(({ ticket }) => ticket === at + 1)
        .map(({ author, text }) => `${nameOf("users", author)}: ${text};`)
        .join(" "),
    ]),
  );
  await expect.poll(() => readsOfDesk().slice(before).sort()).toEqual(["comments", "labels", "tickets", "users"]);
  expect(requests).toEqual([]);

  const payload = parse(/id="__NUXT_DATA__"[^>]*>(.*?)<\/script>/s.exec(html)[1], REVIVERS);
  const objects = objectsIn(payload);
  const holders = (text) => objects.filter((item) => [item.name, item.text].includes(text)).length;
  const texts = [...DESK.users, ...DESK.labels, ...DESK.comments].map(({ name, text }) => name ?? text);
  expect(texts.map(holders)).toEqual(texts.map(() => 1));
});

it("renders just the rows that show a renamed user", async () => {
  const { page, requests } = await openPage(`${site.url}/desk`);
  const rendered = new Set();
  page.on("console", (message) => rendered.add(Number(message.text().replace("rendered ", ""))));
  const answered = page.waitForResponse(/users\/12/);
  await page.getByRole("button", { name: "Rename user 12" }).click();
  await (await answered).finished();
  await expect.poll(() => page.locator("tr", { hasText: "Renamed" }).count()).toBe(4);
  expect([...rendered].sort((a, b) => a - b)).toEqual([2, 12, 25, 38]);
  expect(requests).toEqual(["PATCH /desk/users/12/"]);
  expect(site.server.select("SELECT name FROM desk_user WHERE id = 12")).toEqual([{ name: "Renamed" }]);
});

it("keeps the focus in a new comment's input when its id becomes real", async () => {
  const { page } = await openPage(`${site.url}/desk`);
  const held = Promise.withResolvers();
  await page.route("**/desk/comments/", (route) => held.promise.then(() => route.continue()));
  const row = page.locator("tr", { hasText: "Ticket 45." });
  await row.getByRole("button").click();
  await row.locator("input").pressSequentially("ab");
  held.resolve();
  await row.locator("[data-id='71']").waitFor();
  await page.keyboard.type("c");
  expect(await row.locator("input").inputValue()).toBe("abc");
});
