import { createResource, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { table, withRoutes } from "../support/routes";

// How APIs differ in their bodies and replies. Each is a resource by options alone.

const plantShape = shape((f) => ({
  id: f.number().meta({ identifier: true, readonly: true }),
  name: f.string(),
  height: f.number(),
}));
const fern = () => ({ id: 1, name: "Fern", height: 30 });

it("wraps bodies, unwraps replies, and follows a slug that an edit changes", () => {
  const recipeShape = shape((f) => ({
    slug: f.string().meta({ identifier: true, readonly: true }),
    title: f.string(),
    steps: f.string(),
  }));
  const recipes = createResource({
    name: "recipes",
    url: "/recipes",
    shape: recipeShape,
    listShape: shape.pick(recipeShape, { slug: true, title: true }),
    wrap: "recipe",
    unwrap: { list: "recipes", item: "recipe" },
    routes: { update: { method: "PUT" } },
  });
  const db = table("slug", [{ slug: "soup", title: "Soup", steps: "Boil" }]);
  const withSlug = (recipe) => ({ ...recipe, slug: recipe.title.toLowerCase() });

  return withRoutes(
    {
      "GET /recipes": () => ({ recipes: db.rows.map(({ slug, title }) => ({ slug, title })) }),
      "POST /recipes": ({ body }) => ({ recipe: db.add(withSlug(body.recipe)) }),
      "GET /recipes/:slug": ({ params }) => ({ recipe: db.find(params.slug) }),
      "PUT /recipes/:slug": ({ params, body }) => ({ recipe: db.put(params.slug, withSlug(body.recipe)) }),
      "DELETE /recipes/:slug": ({ params }) => db.remove(params.slug),
    },
    async () => {
      await recipes.action.list();
      await recipes.action.create({ body: { title: "Bread", steps: "Bake" } });
      await recipes.action.update({ params: { id: "soup" }, body: { title: "Broth" } });
      expect(db.rows).toEqual([
        { slug: "broth", title: "Broth", steps: "Boil" },
        { slug: "bread", title: "Bread", steps: "Bake" },
      ]);
      expect(recipes.view.list.value).toEqual(db.rows);

      await recipes.action.delete({ params: { id: "bread" } });
      await recipes.action.list();
      expect(recipes.view.list.value).toEqual([{ slug: "broth", title: "Broth", steps: "Boil" }]);
    },
  );
});

it("sends wrapped bodies to an API that answers with bare rows, and lists under a plural key", () => {
  const sizes = createResource({
    name: "sizes",
    url: "/pots/:pot/pot_sizes",
    shape: shape((f) => ({ id: f.number(), label: f.string().meta({ alias: "size_label" }) })),
    wrap: "pot_size",
    unwrap: { list: "pot_sizes" },
    paging: { kind: "page", size: 1, sizeParam: "per_page", total: "total_count" },
  });
  const db = table("id", [{ id: 1, size_label: "S" }]);

  return withRoutes(
    {
      "GET /pots/clay/pot_sizes": () => ({ count: 1, total_count: db.rows.length, pot_sizes: db.rows.slice(0, 1) }),
      "POST /pots/clay/pot_sizes": ({ body }) => db.add({ id: 2, ...body.pot_size }),
      "PATCH /pots/clay/pot_sizes/:id": ({ params, body }) => db.patch(params.id, body.pot_size),
    },
    async () => {
      await sizes.action.create({ params: { pot: "clay" }, body: { label: "M" } });
      await sizes.action.list({ params: { pot: "clay" } });
      await sizes.action.update({ params: { pot: "clay", id: 1 }, body: { label: "XS" } });
      expect(db.rows).toEqual([
        { id: 1, size_label: "XS" },
        { id: 2, size_label: "M" },
      ]);
      expect([sizes.view.list.value, sizes.view.total.value]).toEqual([[{ id: 1, label: "XS" }], 2]);
    },
  );
});

it("edits by a PUT that answers nothing, and keeps what someone else changed and what the shape lacks", () => {
  const plants = createResource({
    name: "plants",
    url: "/plants",
    shape: plantShape,
    routes: { update: { method: "PUT" } },
  });
  const db = table("id", [{ ...fern(), shelf: "B2" }]);

  return withRoutes(
    {
      "GET /plants": () => db.rows,
      "GET /plants/:id": ({ params }) => db.find(params.id),
      "PUT /plants/:id": ({ params, body }) => void db.put(params.id, { ...body, id: Number(params.id) }),
    },
    async () => {
      await plants.action.list();
      db.patch(1, { height: 35 });
      await plants.action.update({ params: { id: 1 }, body: { name: "Tree fern" } });
      expect(db.rows).toEqual([{ id: 1, name: "Tree fern", height: 35, shelf: "B2" }]);
      expect(plants.view.list.value).toMatchObject([{ id: 1, name: "Tree fern" }]);
    },
  );
});

it("takes an intersection as the row, keeps calendar dates as text, and creates under a parent", () => {
  const fieldsShape = shape((f) => ({ name: f.string(), sown: f.iso.date() }));
  const savedShape = shape((f) => ({
    id: f.number().meta({ identifier: true, readonly: true }),
    bed: f.number().meta({ readonly: true }),
  }));
  const seedlings = createResource({
    name: "seedlings",
    url: "/seedlings",
    shape: fieldsShape.and(savedShape),
    routes: { create: { url: "/beds/:bed/seedlings" }, update: { method: "PUT" } },
  });
  const db = table("id", []);
  const bodies = [];

  return withRoutes(
    {
      "POST /beds/:bed/seedlings": ({ params, body }) => db.add({ ...body, id: 1, bed: Number(params.bed) }),
      "GET /seedlings/:id": ({ params }) => db.find(params.id),
      "PUT /seedlings/:id"({ params, body }) {
        bodies.push(body);
        return db.patch(params.id, body);
      },
    },
    async () => {
      await seedlings.action.create({ params: { bed: 4 }, body: { name: "Leek", sown: "2024-02-29" } });
      const row = await seedlings.action.update({ params: { id: 1 }, body: { name: "Winter leek" } });
      expect(row).toEqual({ id: 1, bed: 4, name: "Winter leek", sown: "2024-02-29" });

      const badDay = seedlings.action.update({ params: { id: 1 }, body: { sown: "2023-02-29" } });
      await expect(badDay).rejects.toThrow('"sown"');
      expect(bodies).toEqual([{ name: "Winter leek", sown: "2024-02-29" }]);
    },
  );
});

it.each([
  ["its key alone", (uuid) => ({ uuid })],
  ["its key and a message", (uuid) => ({ uuid, message: "Saved." })],
])("has the whole row after a create and an edit that answer with %s", (_, receipt) => {
  const sheds = createResource({
    name: "sheds",
    url: "/sheds",
    shape: shape((f) => ({
      uuid: f.string().meta({ identifier: true, readonly: true }),
      name: f.string(),
      state: f.string().meta({ readonly: true }),
    })),
  });
  const db = table("uuid", []);

  return withRoutes(
    {
      "GET /sheds": () => db.rows,
      "POST /sheds": ({ body }) => receipt(db.add({ ...body, uuid: "k4", state: "new" }).uuid),
      "GET /sheds/:uuid": ({ params }) => db.find(params.uuid),
      "PATCH /sheds/:uuid": ({ params, body }) => receipt(db.patch(params.uuid, body).uuid),
      "DELETE /sheds/:uuid": ({ params }) => db.remove(params.uuid) ?? { message: "Deleted." },
    },
    async () => {
      await sheds.action.list();
      expect(await sheds.action.create({ body: { name: "North" } })).toEqual({
        uuid: "k4",
        name: "North",
        state: "new",
      });
      await sheds.action.update({ params: { id: "k4" }, body: { name: "South" } });
      expect(sheds.view.list.value).toEqual([{ uuid: "k4", name: "South", state: "new" }]);
      await sheds.action.delete({ params: { id: "k4" } });
      expect([sheds.view.list.value, db.rows]).toEqual([[], []]);
    },
  );
});

it("resolves a create that answers nothing to the sent fields, and loads the list again though it was fresh", () => {
  const plants = createResource({ name: "plants", url: "/plants", shape: plantShape, staleTime: 60_000 });
  const db = table("id", []);

  return withRoutes(
    {
      "GET /plants": () => db.rows,
      "POST /plants"({ body, json }) {
        db.add({ ...body, id: 1 });
        json(undefined, 201);
      },
    },
    async () => {
      await plants.action.list();
      expect(await plants.action.create({ body: { name: "Fern", height: 30 } })).toEqual({ name: "Fern", height: 30 });
      expect(await plants.action.list()).toEqual([fern()]);
    },
  );
});

it("writes ids where it reads objects", () => {
  const input = z.object({ title: z.string(), tags: z.array(z.number()) });
  const chores = createResource({
    name: "chores",
    url: "/chores",
    shape: z.object({
      id: z.number(),
      title: z.string(),
      tags: z.array(z.object({ id: z.number(), name: z.string() })),
    }),
    input: { create: input, update: input.partial() },
  });
  const db = table("id", []);
  const tags = table("id", [
    { id: 1, name: "Indoors" },
    { id: 2, name: "Outdoors" },
  ]);
  const withTags = (body) => ({ ...body, tags: body.tags.map(tags.find) });

  return withRoutes(
    {
      "POST /chores": ({ body }) => db.add({ ...withTags(body), id: 1 }),
      "PATCH /chores/:id": ({ params, body }) => db.patch(params.id, withTags(body)),
    },
    async () => {
      await chores.action.create({ body: { title: "Rake", tags: [1] } });
      const row = await chores.action.update({ params: { id: 1 }, body: { tags: [2] } });
      expect(row).toEqual({ id: 1, title: "Rake", tags: [{ id: 2, name: "Outdoors" }] });
    },
  );
});

it("creates a row from an upload, and edits it as JSON", () => {
  const scans = createResource({
    name: "scans",
    url: "/scans",
    shape: z.object({ id: z.number(), filename: z.string() }),
    routes: { create: { input: z.instanceof(FormData) } },
  });
  const db = table("id", []);

  return withRoutes(
    {
      "POST /scans": ({ text }) => db.add({ id: 1, filename: /filename="(.+?)"/.exec(text)?.[1] }),
      "PATCH /scans/:id": ({ params, body }) => db.patch(params.id, body),
    },
    async () => {
      const body = new FormData();
      body.set("file", new File(["Moss"], "leaf.txt"));
      expect(await scans.action.create({ body })).toEqual({ id: 1, filename: "leaf.txt" });
      await scans.action.update({ params: { id: 1 }, body: { filename: "moss.txt" } });
      expect(db.rows).toEqual([{ id: 1, filename: "moss.txt" }]);
    },
  );
});

it("makes rows of a list of names, which a PUT without a body adds to", () => {
  const topics = createResource({
    name: "topics",
    url: "/topics",
    shape: z.object({ name: z.string() }),
    identifier: "name",
    unwrap: { list: (body) => body.topics.map((name) => ({ name })) },
    routes: {
      create: { method: "PUT", url: "/topics/{name}", input: z.object({}).optional() },
      get: false,
      update: false,
      replace: false,
    },
  });
  const names = new Set(["moss"]);

  return withRoutes(
    {
      "GET /topics": () => ({ topics: [...names] }),
      "PUT /topics/:name": ({ params }) => void names.add(params.name),
      "DELETE /topics/:name": ({ params }) => void names.delete(params.name),
    },
    async () => {
      await topics.action.create({ params: { name: "ferns" } });
      expect(await topics.action.list()).toEqual([{ name: "moss" }, { name: "ferns" }]);
      await topics.action.delete({ params: { id: "moss" } });
      expect([topics.view.list.value, [...names]]).toEqual([[{ name: "ferns" }], ["ferns"]]);
    },
  );
});
