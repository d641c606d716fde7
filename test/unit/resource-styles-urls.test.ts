import { createResource, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { table, withRoutes } from "../support/routes";

// How APIs differ in the way that they name a row. Each is a resource by options alone.

const toolShape = z.object({ id: z.number(), name: z.string() });

/** The routes of a plain collection, with its rows at `rowPath`. */
function toolRoutes(db, listPath, rowPath) {
  return {
    [`GET ${listPath}`]: () => db.rows,
    [`POST ${listPath}`]: ({ body }) => ({ id: db.add({ ...body, id: 2 }).id }),
    [`GET ${rowPath}`]: ({ params }) => db.find(params.id),
    [`PUT ${rowPath}`]: ({ params, body }) => db.put(params.id, { ...body, id: Number(params.id) }),
    [`DELETE ${rowPath}`]: ({ params }) => db.remove(params.id),
  };
}

async function useEveryAction(tools) {
  await tools.action.list();
  await tools.action.create({ body: { name: "Hoe" } });
  await tools.action.replace({ params: { id: 2 }, body: { name: "Rake" } });
  await tools.action.update({ params: { id: 2 }, body: { name: "Spade" } });
  await tools.action.delete({ params: { id: 1 } });
  expect(tools.view.list.value).toEqual([{ id: 2, name: "Spade" }]);
}

it("sends a required query parameter with every request, the reads that a write makes too", () => {
  const tools = createResource({
    name: "tools",
    url: "/tools",
    shape: toolShape,
    request: { query: { "api-level": "3" } },
    routes: { update: { method: "PUT" } },
  });

  return withRoutes(toolRoutes(table("id", [{ id: 1, name: "Saw" }]), "/tools", "/tools/:id"), async (api) => {
    await useEveryAction(tools);
    expect(api.takeLog()).toEqual([
      "GET /tools?api-level=3",
      "POST /tools?api-level=3",
      "GET /tools/2?api-level=3",
      "PUT /tools/2?api-level=3",
      "GET /tools/2?api-level=3",
      "PUT /tools/2?api-level=3",
      "DELETE /tools/1?api-level=3",
    ]);
  });
});

it("has a closing slash on the collection alone", () => {
  const tools = createResource({
    name: "tools",
    url: "/tools",
    shape: toolShape,
    routes: { list: { url: "/tools/" }, create: { url: "/tools/" }, update: { method: "PUT" } },
  });
  const db = table("id", [{ id: 1, name: "Saw" }]);

  return withRoutes(toolRoutes(db, "/tools/", "/tools/:id"), async () => {
    await useEveryAction(tools);
    expect(db.rows).toEqual([{ id: 2, name: "Spade" }]);
  });
});

it("keeps apart rows whose numbers are unique only within their parent", () => {
  const jobs = createResource({
    name: "jobs",
    url: "/farms/:farm/:field/jobs",
    shape: z.object({ id: z.number(), number: z.number(), title: z.string() }),
    identifier: "number",
    perParent: true,
  });
  const db = {
    east: table("number", [{ id: 71, number: 1, title: "Plough" }]),
    west: table("number", [{ id: 72, number: 1, title: "Sow" }]),
  };
  const east = { farm: "hill", field: "east" };
  const west = { farm: "hill", field: "west" };

  return withRoutes(
    {
      "GET /farms/hill/:field/jobs": ({ params }) => db[params.field].rows,
      "PATCH /farms/hill/:field/jobs/:number": ({ params, body }) => db[params.field].patch(params.number, body),
      "DELETE /farms/hill/:field/jobs/:number": ({ params }) => db[params.field].remove(params.number),
    },
    async () => {
      await jobs.action.list({ params: east });
      await jobs.action.list({ params: west });
      await jobs.action.update({ params: { ...east, id: 1 }, body: { title: "Harrow" } });
      expect(db.east.rows).toEqual([{ id: 71, number: 1, title: "Harrow" }]);
      await jobs.action.delete({ params: { ...east, id: 1 } });
      expect([db.east.rows, jobs.view.list.value]).toEqual([[], [{ id: 72, number: 1, title: "Sow" }]]);
    },
  );
});

it("finds rows by keys that are paths", () => {
  const row = { url: "/v1/{+id}" } as const;
  const notes = createResource({
    name: "notes",
    url: "/v1/plots/:plot/notes",
    shape: shape((f) => ({ name: f.string().meta({ identifier: true, readonly: true }), text: f.string() })),
    routes: { get: row, update: row, delete: row, replace: false },
  });
  const db = table("name", [{ name: "plots/7/notes/a b", text: "Dry" }]);

  return withRoutes(
    {
      "GET /v1/plots/7/notes": () => db.rows,
      "POST /v1/plots/7/notes": ({ body }) => db.add({ ...body, name: "plots/7/notes/c" }),
      "GET /v1/*name": ({ params }) => db.find(params.name),
      "PATCH /v1/*name": ({ params, body }) => db.patch(params.name, body),
      "DELETE /v1/*name": ({ params }) => db.remove(params.name) ?? {},
    },
    async (api) => {
      const [first] = await notes.action.list({ params: { plot: 7 } });
      const created = await notes.action.create({ params: { plot: 7 }, body: { text: "Wet" } });
      await notes.action.get({ params: { id: created.name } });
      await notes.action.update({ params: { id: created.name }, body: { text: "Damp" }, query: { mask: "text" } });
      await notes.action.delete({ params: { id: first.name } });

      expect(api.takeLog().slice(2)).toEqual([
        "GET /v1/plots/7/notes/c",
        "PATCH /v1/plots/7/notes/c?mask=text",
        "DELETE /v1/plots/7/notes/a%20b",
      ]);
      expect(notes.view.list.value).toEqual([{ name: "plots/7/notes/c", text: "Damp" }]);
      expect(notes.view.current.value).toEqual(db.rows[0]);
    },
  );
});

it("creates a row at the URL of its key, and deletes it with a body", () => {
  const url = "/files/{+id}";
  const files = createResource({
    name: "files",
    url: "/files",
    shape: z.object({ path: z.string(), text: z.string(), revision: z.number() }),
    identifier: "path",
    unwrap: { item: "file" },
    routes: {
      get: { url },
      create: { url: "/files/{+path}", input: z.object({ text: z.string() }) },
      delete: { url, input: z.object({ revision: z.number() }) },
      update: false,
      replace: false,
    },
  });
  const db = table("path", []);

  return withRoutes(
    {
      "GET /files": () => db.rows,
      "POST /files/*path": ({ params, body }) => ({ file: db.add({ ...body, path: params.path, revision: 1 }) }),
      "GET /files/*path": ({ params }) => db.find(params.path),
      "DELETE /files/*path": ({ params, body, json }) =>
        body?.revision === db.find(params.path).revision ? db.remove(params.path) : json({}, 409),
    },
    async () => {
      const id = "plans/spring.md";
      await files.action.list();
      await files.action.create({ params: { path: id }, body: { text: "Dig" } });
      expect(await files.action.get({ params: { id } })).toEqual({ path: id, text: "Dig", revision: 1 });
      await expect(files.action.delete({ params: { id }, body: { revision: 0 } })).rejects.toMatchObject({
        status: 409,
      });
      expect(files.view.list.value).toEqual(db.rows);
      await files.action.delete({ params: { id }, body: { revision: 1 } });
      expect([files.view.list.value, db.rows]).toEqual([[], []]);
    },
  );
});

it.each([
  ["lists of one", { prefer: "return=representation" }],
  ["nothing", {}],
])("finds rows by a filter in the query, where writes answer with %s", (_, headers) => {
  const row = { url: "/tools?id=eq.{id}" } as const;
  const tools = createResource({
    name: "tools",
    url: "/tools",
    shape: toolShape,
    request: { headers },
    routes: { get: row, update: row, delete: row, replace: false },
  });
  const db = table("id", [
    { id: 7, name: "Saw" },
    { id: 8, name: "Axe" },
  ]);
  // Without a filter, a request is about all rows.
  const matching = ({ query }) => db.rows.filter(({ id }) => !query.has("id") || query.get("id") === `eq.${id}`);
  const reply = (request, rows) => (request.headers.prefer ? rows : undefined);

  return withRoutes(
    {
      "GET /tools": matching,
      "POST /tools": (request) => reply(request, [db.add(request.body)]),
      "PATCH /tools"(request) {
        const rows = matching(request).map(({ id }) => db.patch(id, request.body));
        return reply(request, rows);
      },
      "DELETE /tools"(request) {
        const rows = matching(request);
        for (const { id } of rows) db.remove(id);
        return reply(request, rows);
      },
    },
    async () => {
      await tools.action.list();
      expect(await tools.action.get({ params: { id: 8 } })).toEqual({ id: 8, name: "Axe" });
      await expect(tools.action.get({ params: { id: 99 } })).rejects.toMatchObject({ status: 404 });
      await tools.action.create({ body: { id: 9, name: "Hoe" } });
      await tools.action.update({ params: { id: 7 }, body: { name: "Bow saw" } });
      await tools.action.delete({ params: { id: 8 } });
      expect(db.rows).toEqual([
        { id: 7, name: "Bow saw" },
        { id: 9, name: "Hoe" },
      ]);
      expect(tools.view.list.value).toEqual(db.rows);
    },
  );
});
