import { createResource, shape, useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";

const toolShape = z.object({ id: z.number(), name: z.string() });

it("types bodies bare, and lists by their own shape, where both are wrapped on the wire", async () => {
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

  const { rows } = await useResourceList(recipes);
  const { row } = await useResourceItem(recipes, () => "soup");
  expectTypeOf(rows.value[0]!).toEqualTypeOf<{ readonly slug: string; readonly title: string }>();
  expectTypeOf(row.value!.steps).toEqualTypeOf<string>();
  await recipes.action.update({ params: { id: "soup" }, body: { title: "Broth" } });
  // @ts-expect-error The envelope is not the caller's to add.
  await recipes.action.create({ body: { recipe: { title: "Bread", steps: "Bake" } } });
});

it("types an intersection, and asks for a parent only where the route has one", async () => {
  const fieldsShape = shape((f) => ({ name: f.string(), sown: f.iso.date() }));
  const savedShape = shape((f) => ({ id: f.number().meta({ identifier: true, readonly: true }) }));
  const seedlings = createResource({
    name: "seedlings",
    url: "/seedlings",
    shape: fieldsShape.and(savedShape),
    routes: { create: { url: "/beds/:bed/seedlings" }, update: { method: "PUT" } },
  });
  const body = { name: "Leek", sown: "2024-02-29" };

  const created = await seedlings.action.create({ params: { bed: 4 }, body });
  expectTypeOf(created.id).toEqualTypeOf<number>();
  expectTypeOf(created.sown).toEqualTypeOf<string>();
  await seedlings.action.update({ params: { id: 1 }, body: { name: "Winter leek" } });
  // @ts-expect-error The bed is missing.
  await seedlings.action.create({ body });
  // @ts-expect-error The id is read-only.
  await seedlings.action.update({ params: { id: 1 }, body: { id: 2 } });
});

it("asks for the key alone where it is a path that holds the parent", async () => {
  const row = { url: "/v1/{+id}" } as const;
  const notes = createResource({
    name: "notes",
    url: "/v1/plots/:plot/notes",
    shape: shape((f) => ({ name: f.string().meta({ identifier: true, readonly: true }), text: f.string() })),
    unwrap: { list: (body: { notes?: unknown[] }) => body.notes ?? [] },
    paging: { kind: "cursor", param: "token", next: "nextToken" },
    routes: { get: row, update: row, delete: row, replace: false },
  });

  await notes.action.delete({ params: { id: "plots/7/notes/c" } });
  expectTypeOf<keyof typeof notes.action>().toEqualTypeOf<"list" | "get" | "create" | "update" | "delete">();
  // @ts-expect-error The plot is missing.
  await notes.action.list();
});

it("asks for the id that a route has in its query", async () => {
  const row = { url: "/tools?id=eq.{id}" };
  const tools = createResource({
    name: "tools",
    url: "/tools",
    shape: toolShape,
    request: { headers: { prefer: "return=representation,count=exact" } },
    paging: { kind: "offset", size: 20, total: { header: "content-range" } },
    routes: { get: row, update: row, delete: row, replace: false },
  });

  expectTypeOf(await tools.action.get({ params: { id: 7 } })).toEqualTypeOf<Readonly<z.infer<typeof toolShape>>>();
  // @ts-expect-error The id is missing.
  await tools.action.delete({ params: {} });
});

it("asks for every parent of a row that is numbered within them", async () => {
  const jobs = createResource({
    name: "jobs",
    url: "/farms/:farm/:field/jobs",
    shape: z.object({ id: z.number(), number: z.number(), tags: z.array(z.object({ id: z.number() })) }),
    identifier: "number",
    perParent: true,
    input: { create: z.object({ tags: z.array(z.number()) }) },
  });

  const job = await jobs.action.create({ params: { farm: "hill", field: "east" }, body: { tags: [1] } });
  expectTypeOf(job.tags[0]!.id).toEqualTypeOf<number>();
  // @ts-expect-error The field is missing.
  await jobs.action.get({ params: { farm: "hill", id: 1 } });
});

it("types each route's body by its own input", async () => {
  const files = createResource({
    name: "files",
    url: "/files",
    shape: z.object({ path: z.string(), revision: z.number() }),
    identifier: "path",
    routes: {
      create: { url: "/files/{+path}", input: z.instanceof(FormData) },
      delete: { url: "/files/{+id}", input: z.object({ revision: z.number() }) },
    },
  });

  await files.action.create({ params: { path: "plans/spring.md" }, body: new FormData() });
  await files.action.delete({ params: { id: "plans/spring.md" }, body: { revision: 1 } });
  // @ts-expect-error The revision is missing.
  await files.action.delete({ params: { id: "plans/spring.md" } });
});

it("needs no body for a create that is a bare PUT", async () => {
  const topics = createResource({
    name: "topics",
    url: "/topics",
    shape: z.object({ name: z.string() }),
    identifier: "name",
    unwrap: { list: (body: { topics: string[] }) => body.topics.map((name) => ({ name })) },
    routes: { create: { method: "PUT", url: "/topics/{name}", input: z.object({}).optional() }, get: false },
  });

  await topics.action.create({ params: { name: "ferns" } });
  // @ts-expect-error The name is missing.
  await topics.action.create({ params: {} });
});
