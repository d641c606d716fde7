import { join } from "node:path";
import { expect, it } from "vitest";
import { findFastApiPython } from "../../../scripts/imported-backends.mjs";
import { ROOT, startServer } from "../../support/app";
import { describeJobs, fillAndSave, importLive, openForm, readToTheEnd, times } from "./support";

const live = importLive("fastapi", {
  document: "/openapi.json",
  start: (dir) =>
    startServer(
      findFastApiPython(),
      (port) => ["-B", "-m", "uvicorn", "app.main:app", "--host", "127.0.0.1", "--port", String(port)],
      join(ROOT, "test/backends/fastapi"),
      { DATA_DIR: dir },
    ),
  async seed(send) {
    await times(2, (n) => send("POST", "/teams/", { name: `Team ${n}` }));
    await times(20, (n) => send("POST", "/heroes/", { name: `Hero ${n}`, secret_name: "?", team_id: n % 3 || null }));
    await times(23, (n) => send("POST", "/items/", { title: `Item ${n}`, price: `${n}.50` }));
    await times(23, (n) => send("POST", "/notes/", { title: `Note ${n}` }));
    await times(12, (n) => send("POST", "/prices/", { region: n % 2 ? "EU" : "US", year: 2000 + (n >> 1), amount: n }));
  },
});

it.each([
  ["teams", "GET", "/teams/?limit=50"],
  ["heroes", "GET", "/heroes/?limit=50"],
  ["items", "GET", "/items/?limit=50"],
  ["prices", "GET", "/prices/?limit=50"],
  ["notes", "POST", "/notes/search", { size: 50 }],
])("reads %s to the end, with every value", async (store, method, path, body?) => {
  const reply = await live.send(method, path, body);
  const rows = await readToTheEnd(live, store);
  const withoutTime = ({ created_at: _, ...row }) => row;
  expect(rows.length).toBeGreaterThan(1);
  expect(rows.map(withoutTime)).toEqual((reply.data ?? reply.items ?? reply).map(withoutTime));
});

it("filters and pages a list by POST", async () => {
  const rows = await readToTheEnd(live, "notes", { query: { text: "Note 1" } });
  expect(rows.map(({ id }) => id)).toEqual([1, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19]);
});

describeJobs(live, {
  store: "heroes",
  held: (id) => `/heroes/${id}`,
  create: [
    { name: "Ivy", secret_name: "Pam", age: 30, team_id: 1 },
    { name: "Ivy", age: 30, email: null, team: { id: 1 } },
  ],
  edit: [{ email: "ivy@example.com" }],
  clear: [{ age: "" }, { age: null }],
});

describeJobs(live, {
  store: "teams",
  held: (id) => `/teams/${id}`,
  create: [{ name: "Owls", city: "Ayr" }],
  edit: [{ name: "Larks" }],
  clear: [{ city: null }],
});

describeJobs(live, {
  store: "items",
  held: (id) => `/items/${id}`,
  create: [{ title: "Tea", price: "4.50", best_before: "2027-03-03" }],
  edit: [{ title: "Green tea" }],
  clear: [{ best_before: "" }, { best_before: null }],
});

describeJobs(live, {
  store: "prices",
  idOf: ({ region, year }) => ({ region, year }),
  held: ({ region, year }) => `/prices/${region}/${year}`,
  create: [{ region: "EU", year: 2027, amount: 5, discount: 1 }],
  edit: [{ amount: 6 }],
  clear: [{ discount: "" }, { discount: null }],
});

describeJobs(live, {
  store: "notes",
  held: (id) => `/notes/${id}`,
  create: [{ title: "Call Bo", rank: 2 }],
  edit: [{ title: "Call Cy" }],
  clear: [{ rank: "" }, { rank: null }],
});

it("saves beside another visitor where the operation takes If-Match, and overwrites no change of theirs", async () => {
  const forms = [await openForm(live, "notes", 2), await openForm(live, "notes", 2), await openForm(live, "notes", 2)];
  const [first, second, third] = forms.map(({ form }) => form);
  await fillAndSave(first, { title: "Mine" });
  await fillAndSave(second, { rank: 7 });
  third.values.title = "Yours";
  await third.submit();
  expect(third.conflicts.value).toMatchObject([{ path: "title", mine: "Yours", theirs: "Mine" }]);
  expect(await live.send("GET", "/notes/2")).toEqual({ id: 2, title: "Mine", rank: 7 });
});
