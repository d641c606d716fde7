import { expect, it } from "vitest";
import { OUTSIDER, OWNER, useOffice } from "./support/office";

const office = useOffice();

const INVOICE = {
  customerId: 1,
  dueOn: "2027-03-01",
  tags: [],
  note: "",
  lines: [{ text: "Work", count: 2, price: 5 }],
};
const json = (changes) => JSON.stringify({ ...INVOICE, ...changes });
const everything = () => ["invoices", "lines", "organisations"].map((table) => office.select(`SELECT * FROM ${table}`));

async function ask(email, method, path, body, type = "application/json") {
  const headers = { "content-type": type, ...(email && { cookie: await office.cookieOf(email) }) };
  return fetch(office.url(`/api${path}`), { method, headers, body });
}

it.each([
  ["text that is not JSON", 400, "{nope"],
  ["a wrong content type", 415, json(), "text/plain"],
  ["a __proto__ key", 400, `{"__proto__":{},${json().slice(1)}`],
  ["a body that is too deep", 400, `{"note":${"[".repeat(200)}${"]".repeat(200)}}`],
  ["a body that is too large", 413, json({ note: "x".repeat(1_500_000) })],
  ["a day that does not exist", 422, json({ dueOn: "2027-02-30" })],
  ["another organisation's customer", 422, json({ customerId: 6 })],
])("refuses %s with a %i, and writes nothing", async (_, status, body, type) => {
  const before = everything();
  expect((await ask(OWNER, "POST", "/invoices", body, type)).status).toBe(status);
  expect(everything()).toEqual(before);
});

it("takes no read-only field, and no line of another invoice, from a body", async () => {
  const firstLine = office.select("SELECT * FROM lines WHERE id = 1");
  const body = json({
    status: "paid",
    total: 0,
    number: 1,
    organisationId: 2,
    lines: [{ ...INVOICE.lines[0], id: 1 }],
  });
  expect((await ask(OWNER, "POST", "/invoices", body)).status).toBe(201);
  expect(office.select("SELECT organisation_id, status, total FROM invoices WHERE number = 1035")).toEqual([
    { organisation_id: 1, status: "draft", total: 1000 },
  ]);
  expect(office.select("SELECT * FROM lines WHERE id = 1")).toEqual(firstLine);
});

it.each([
  ["nobody", undefined, 401],
  ["a user of another organisation", OUTSIDER, 404],
])("keeps an invoice from %s", async (_, email, status) => {
  const before = everything();
  const path = office.pathOf(1032);
  const calls = [
    ["GET", path],
    ["PATCH", path, '{"revision":1,"note":"x"}'],
    ["DELETE", path, '{"revision":1}'],
    ...["send", "pay", "duplicate"].map((action) => ["POST", `${path}/${action}`]),
  ];
  for (const call of calls) expect((await ask(email, ...call)).status).toBe(status);
  expect(everything()).toEqual(before);
});
