import { createResource, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { table, withRoutes } from "../support/routes";

const tool = z.object({ id: z.number(), name: z.string() });
const base = { name: "tools", url: "/tools", shape: tool };

it("edits by a PATCH of the collection, whose body names the row", () => {
  const tools = createResource({ ...base, routes: { update: { url: "/tools" } } });
  const db = table("id", [{ id: 1, name: "a" }]);
  return withRoutes({ "PATCH /tools": ({ body }) => db.patch(body.id, body) }, async () => {
    await tools.action.update({ params: { id: 1 }, body: { id: 1, name: "b" } });
    expect(db.rows).toEqual([{ id: 1, name: "b" }]);
  });
});

it("names the row in the body of a PUT whose URL does not", () => {
  const tools = createResource({
    ...base,
    shape: shape((f) => ({ id: f.number().meta({ readonly: true }), name: f.string() })),
    routes: { update: { method: "PUT", url: "/tools" } },
  });
  let sent;
  return withRoutes(
    { "GET /tools/1": () => ({ id: 1, name: "a" }), "PUT /tools": ({ body }) => void (sent = body) },
    async () => {
      await tools.action.update({ params: { id: 1 }, body: { name: "b" } });
      expect(sent).toEqual({ id: 1, name: "b" });
    },
  );
});

it("fetches a row that was created at the URL of its key", () => {
  const tools = createResource({
    ...base,
    shape: z.object({ name: z.string(), value: z.string() }),
    identifier: "name",
    routes: { create: { url: "/tools/:id" } },
  });
  const db = table("name", []);
  return withRoutes(
    {
      "POST /tools/:id": ({ params, body }) => void db.add({ name: params.id, ...body }),
      "GET /tools/:id": ({ params }) => db.find(params.id),
    },
    async () => {
      expect(await tools.action.create({ params: { id: "A" }, body: { value: "1" } })).toEqual({
        name: "A",
        value: "1",
      });
    },
  );
});

it("resolves a create that answers with the whole list to the new row", () => {
  const tools = createResource(base);
  const db = table("id", [{ id: 1, name: "old" }]);
  return withRoutes(
    { "GET /tools": () => db.rows, "POST /tools": ({ body }) => (db.add({ id: 2, ...body }), db.rows) },
    async () => {
      await tools.action.list();
      expect(await tools.action.create({ body: { name: "new" } })).toMatchObject({ name: "new" });
    },
  );
});

it.each([
  ["nothing", undefined],
  ["its id", { id: 1 }],
])("keeps a row in its shape when ids are written for objects, and the edit answers %s", (_, reply) => {
  const tools = createResource({
    ...base,
    shape: z.object({ id: z.number(), tags: z.array(z.object({ id: z.number() })) }),
    input: { update: z.object({ tags: z.array(z.number()) }) },
  });
  return withRoutes({ "GET /tools": () => [{ id: 1, tags: [{ id: 1 }] }], "PATCH /tools/1": () => reply }, async () => {
    await tools.action.list();
    await tools.action.update({ params: { id: 1 }, body: { tags: [2] } });
    expect(tools.view.list.value[0].tags).toEqual([{ id: 1 }]);
  });
});

it("keeps a row in its shape while an optimistic edit writes ids for objects", () => {
  const tools = createResource({
    ...base,
    optimistic: true,
    shape: z.object({ id: z.number(), tags: z.array(z.object({ id: z.number() })) }),
    input: { update: z.object({ tags: z.array(z.number()) }) },
  });
  return withRoutes(
    { "GET /tools": () => [{ id: 1, tags: [{ id: 1 }] }], "PATCH /tools/1": () => ({ id: 1, tags: [{ id: 2 }] }) },
    async () => {
      await tools.action.list();
      const saving = tools.action.update({ params: { id: 1 }, body: { tags: [2] } });
      const shown = tools.view.list.value[0].tags[0];
      await saving;
      expect([shown, tools.view.list.value[0].tags]).toEqual([{ id: 1 }, [{ id: 2 }]]);
    },
  );
});

it("follows a key that an edit renames, when the edit answers nothing", () => {
  const tools = createResource({
    ...base,
    shape: z.object({ name: z.string(), value: z.string() }),
    identifier: "name",
  });
  const db = table("name", [{ name: "A", value: "1" }]);
  return withRoutes(
    { "GET /tools": () => db.rows, "PATCH /tools/:id": ({ params, body }) => void db.patch(params.id, body) },
    async () => {
      await tools.action.list();
      await tools.action.update({ params: { id: "A" }, body: { name: "B" } });
      expect(tools.view.list.value).toEqual(db.rows);
    },
  );
});

it("fetches the row after a create that answers its id, where the other fields are optional", () => {
  const tools = createResource({
    ...base,
    shape: z.object({ id: z.number(), name: z.string().optional(), domains: z.array(z.string()).optional() }),
  });
  return withRoutes(
    { "POST /tools": () => ({ id: 1, domains: [] }), "GET /tools/1": () => ({ id: 1, name: "a", domains: [] }) },
    async () => {
      expect(await tools.action.create({ body: { name: "a" } })).toMatchObject({ id: 1, name: "a" });
    },
  );
});

it("clears a field that an edit's reply leaves out because it is empty", () => {
  const tools = createResource({ ...base, shape: tool.extend({ pinned: z.boolean().default(false) }) });
  return withRoutes(
    { "GET /tools": () => [{ id: 1, name: "a", pinned: true }], "PATCH /tools/1": () => ({ id: 1, name: "a" }) },
    async () => {
      await tools.action.list();
      expect(await tools.action.update({ params: { id: 1 }, body: { pinned: false } })).toMatchObject({
        pinned: false,
      });
    },
  );
});

it("takes an empty list as the reply to an edit for a plain confirmation", () => {
  const tools = createResource(base);
  return withRoutes({ "GET /tools": () => [{ id: 1, name: "a" }], "PATCH /tools/1": () => [] }, async () => {
    await tools.action.list();
    expect(await tools.action.update({ params: { id: 1 }, body: { name: "b" } })).toEqual({ id: 1, name: "b" });
  });
});
