import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { backup, DatabaseSync } from "node:sqlite";
import { ROOT, type RunningApp } from "../../support/app";
import { LABELS, PROJECTS, type Ticket, TICKETS } from "./seed";

/** What differs from one back end to another. */
export interface Backend {
  /** Its name in the app's `useBackend`. */
  name: string;
  /** Starts it on an empty database, `data.db` in `dir`. */
  start(dir: string): Promise<RunningApp>;
  /** The field by which its URLs name a project or a ticket. */
  key: "id" | "slug";
  /** The path of a collection. `project` is a key. */
  path(collection: string, project?: string): string;
  /** Selects every ticket, with its project's slug, and the names of its labels as a JSON list. */
  ticketsSql: string;
}

async function post(url: string, body: object) {
  const headers = { "content-type": "application/json" };
  const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`Seeding ${url} failed with ${response.status}: ${await response.text()}`);
  return response.json();
}

/** Fills the database through the API. Gives the keys, by `"shop"` for a project and `"shop/cart"` for a ticket. */
async function seed({ key, path }: Backend, url: string) {
  const keys: Record<string, string> = {};
  const labelIds: Record<string, unknown> = {};
  for (const project of PROJECTS) keys[project.slug] = (await post(url + path("projects"), project))[key];
  for (const name of LABELS) labelIds[name] = (await post(url + path("labels"), { name })).id;
  for (const ticket of TICKETS) {
    const project = keys[ticket.project];
    const labels = ticket.labels.map((name) => labelIds[name]);
    const created = await post(url + path("tickets", project), { ...ticket, project, labels });
    keys[`${ticket.project}/${ticket.slug}`] = created[key];
  }
  return keys;
}

/** Starts a back end on loopback, with a database of its own that holds the seed. */
export async function startBackend(backend: Backend) {
  mkdirSync(join(ROOT, ".tmp"), { recursive: true });
  const dir = mkdtempSync(join(ROOT, `.tmp/${backend.name}-data-`));
  const file = join(dir, "data.db");
  const seededFile = join(dir, "seeded.db");
  let server: RunningApp | undefined;

  async function close() {
    await server?.close();
    rmSync(dir, { recursive: true, force: true });
  }

  /** Reads the server's own database file, so that no API and no cache is in between. */
  function select(sql: string) {
    using database = new DatabaseSync(file, { readOnly: true, timeout: 5000 });
    return database.prepare(sql).all();
  }

  /** Every ticket in the database, in the form and the order of the seed. */
  function tickets() {
    const rows = select(`SELECT * FROM (${backend.ticketsSql}) ORDER BY project DESC, title`);
    return rows.map((row) => ({ ...row, labels: JSON.parse(String(row.labels)).sort() }) as Ticket);
  }

  try {
    server = await backend.start(dir);
    const keys = await seed(backend, server.url);
    await copyDatabase(file, seededFile);
    return { ...server, keys, select, tickets, close, reset: () => copyDatabase(seededFile, file) };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Unlike a copy of the file, SQLite's backup is safe while a server has either database open. */
async function copyDatabase(from: string, to: string) {
  using source = new DatabaseSync(from, { timeout: 5000 });
  await backup(source, to);
}

export type RunningBackend = Awaited<ReturnType<typeof startBackend>>;
