import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished } from "vitest";
import { startBuilt } from "../../support/app";
import { newVisitor, openPage } from "../../support/browser";
import { APP } from "./build";

export const OWNER = "owner@northlight.example";
export const CLERK = "clerk@northlight.example";
export const OUTSIDER = "owner@fernhill.example";
const PASSWORD = "invoices";
const TABLES = ["organisations", "customers", "invoices", "lines"];

/** Runs the built app for this file's tests, on a database of its own that each test finds as it was seeded. */
export function useOffice() {
  const folder = mkdtempSync(join(tmpdir(), "back-office-"));
  const file = join(folder, "office.sqlite");
  let app, db;

  beforeAll(async () => {
    app = await startBuilt(APP, { NUXT_DATABASE: file, NUXT_APP_SECRET: randomBytes(32).toString("hex") });
    await fetch(`${app.url}/api/summary`);
    db = new DatabaseSync(file, { timeout: 10_000, enableForeignKeyConstraints: false });
    for (const table of TABLES) db.exec(`CREATE TEMP TABLE seeded_${table} AS SELECT * FROM ${table}`);
  });
  beforeEach(() => {
    const steps = TABLES.map((table) => `DELETE FROM ${table}; INSERT INTO ${table} SELECT * FROM seeded_${table};`);
    db.exec(`BEGIN IMMEDIATE; ${steps.join(" ")} COMMIT;`);
  });
  afterAll(async () => {
    db?.close();
    await app?.close();
    rmSync(folder, { recursive: true });
  });

  /** The session cookie of a sign-in, as a `cookie` header. */
  async function cookieOf(email) {
    const body = JSON.stringify({ email, password: PASSWORD });
    const headers = { "content-type": "application/json" };
    const response = await fetch(`${app.url}/api/sign-in`, { method: "POST", headers, body });
    expect(response.status).toBe(204);
    return response.headers.getSetCookie().at(-1).split(";")[0];
  }

  /** A browser west of UTC. A request to any other machine fails the test. */
  async function visitorAs(email) {
    const visitor = await newVisitor({ timezoneId: "America/Los_Angeles", reducedMotion: "reduce" });
    const outside = [];
    visitor.setDefaultTimeout(30_000);
    await visitor.route(
      ({ hostname }) => hostname !== "127.0.0.1",
      (route) => (outside.push(route.request().url()), route.abort()),
    );
    onTestFinished(() => expect(outside).toEqual([]));
    if (email) {
      const [, name, value] = /^(.*?)=(.*)$/.exec(await cookieOf(email));
      await visitor.addCookies([{ name, value, url: app.url }]);
    }
    return visitor;
  }

  const select = (sql) =>
    db
      .prepare(sql)
      .all()
      .map((row) => ({ ...row }));
  return {
    url: (path) => app.url + path,
    select,
    /** The first column of each row. */
    values: (sql) => select(sql).map((row) => Object.values(row)[0]),
    /** The path of an invoice of the first organisation. */
    pathOf: (number) =>
      `/invoices/${select(`SELECT id FROM invoices WHERE organisation_id = 1 AND number = ${number}`)[0].id}`,
    cookieOf,
    visitorAs,
    /** Opens a page, as a new visitor who has signed in, or in a further tab of one. */
    async open(path, who = OWNER) {
      const visitor = typeof who === "string" ? await visitorAs(who) : who;
      return { visitor, ...(await openPage(app.url + path, visitor)) };
    },
  };
}

export const field = (page, label) => page.getByLabel(label, { exact: true });
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const link = (page, name) => page.getByRole("link", { name, exact: true });
export const pathIn = (page) => page.url().replace(/^http:\/\/[^/]+/, "");
export const writesIn = (requests) => requests.filter((line) => !line.startsWith("GET"));
export const euros = (cents) => `€${(cents / 100).toLocaleString("en-GB", { minimumFractionDigits: 2 })}`;

export async function signIn(within, email, password = PASSWORD) {
  await field(within, "Email").fill(email);
  await field(within, "Password").fill(password);
  await button(within, "Sign in").click();
}

/** Chromium logs each refused request. This takes those with the given statuses out of a page's problems. */
export function allowRefusals(problems, ...statuses) {
  const isAllowed = (problem) => statuses.some((status) => problem.includes(`responded with a status of ${status}`));
  // These hooks run last to first, so this one comes before the check of the problems.
  onTestFinished(() => void problems.splice(0, Infinity, ...problems.filter((problem) => !isAllowed(problem))));
}
