import { useResourceList } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { withApi } from "../support/books";
import { table, withRoutes } from "../support/routes";
import {
  collection,
  documentOf,
  garden,
  generate,
  inPath,
  integer,
  listOf,
  load,
  objectOf,
  operation,
  plant,
  query,
  ref,
  text,
} from "./support";

const fern = { id: 1, name: "Fern", height: 30 };
const withPlants = (paths, schemas = {}) => documentOf(paths, { Plant: plant, ...schemas });
const plants = listOf(ref("Plant"));

it("makes a resource that lists, creates, edits and deletes, with the actions that the API has", async () => {
  const { stores } = await load(garden);
  const db = table("id", [{ ...fern }]);
  const routes = {
    "GET /plants": () => db.rows,
    "POST /plants": ({ body }) => db.add({ id: 2, ...body }),
    "GET /plants/:id": ({ params }) => db.find(params.id),
    "PATCH /plants/:id": ({ params, body }) => db.patch(params.id, body),
    "DELETE /plants/:id": ({ params }) => db.remove(params.id),
  };
  await withRoutes(routes, async () => {
    const { action, view } = stores.plants;
    await action.list();
    await action.create({ body: { id: 99, name: "Moss" } });
    await action.update({ params: { id: 2 }, body: { height: 2 } });
    await action.delete({ params: { id: 1 } });
    expect([db.rows, view.list.value]).toEqual([[{ id: 2, name: "Moss", height: 2 }], db.rows]);
    expect(Object.keys(action)).toEqual(["list", "get", "create", "update", "delete"]);
  });
});

describe("names", () => {
  const namesOf = async (...paths) => {
    const all = paths.map((path) => collection(path, ref("Plant")));
    return Object.keys((await load(withPlants(Object.assign({}, ...all)))).stores).sort();
  };

  it("are the collection's, in camelCase", async () => {
    expect(await namesOf("/api/v1/pet-types", "/seed_boxes", "/3d-models")).toEqual([
      "_3dModels",
      "petTypes",
      "seedBoxes",
    ]);
  });

  it("take their parent where they clash, in any order of the paths", async () => {
    const paths = ["/beds/{bed}/labels", "/labels", "/pots/{pot}/labels", "/v2/labels", "/pots/{pot}/seeds"];
    const names = ["bedLabels", "labels", "potLabels", "seeds", "v2Labels"];
    expect([await namesOf(...paths), await namesOf(...paths.toReversed())]).toEqual([names, names]);
  });

  it("avoid the words of JavaScript, and the output's own files", async () => {
    expect(await namesOf("/class", "/index", "/z", "/shapes", "/plant-shape")).toEqual([
      "classStore",
      "indexStore",
      "plantShapeStore",
      "shapes",
      "zStore",
    ]);
  });
});

it.each([
  ["its own name", inPath("slug", text), "fern"],
  ["the end of its name", inPath("plantId"), "71"],
  ["a name in one word", inPath("plantname", text), "Fern"],
  ["its description", inPath("plant", text, { description: "The name of the plant" }), "Fern"],
  ["a word for a number", inPath("index"), "3"],
  ["its type", inPath("plant"), "71"],
])("finds the identifier by the row's parameter: %s", async (_, param, key) => {
  const row = objectOf({ id: integer, number: integer, slug: text, name: text });
  const paths = {
    "/plants": { get: operation(listOf(row)) },
    [`/plants/{${param.name}}`]: { parameters: [param], delete: operation() },
  };
  const { stores } = await load(documentOf(paths));
  const routes = {
    "GET /plants": () => [{ id: 71, number: 3, slug: "fern", name: "Fern" }],
    "DELETE /plants/:id"() {},
  };
  await withRoutes(routes, async () => {
    await stores.plants.action.list();
    await stores.plants.action.delete({ params: { id: key } });
    expect(stores.plants.view.list.value).toEqual([]);
  });
});

it("keeps the rows of each parent apart, though the document calls both parameters id", async () => {
  const { stores } = await load(withPlants(collection("/beds/{id}/plants", ref("Plant"), { param: "plant_id" })));
  const routes = {
    "GET /beds/:bed/plants": ({ params }) => [{ id: 1, name: params.bed }],
    "PATCH /beds/east/plants/1": ({ body }) => ({ id: 1, ...body }),
  };
  await withRoutes(routes, async () => {
    const east = await useResourceList(stores.plants, { params: { bedId: "east" } });
    const west = await useResourceList(stores.plants, { params: { bedId: "west" } });
    await stores.plants.action.update({ params: { bedId: "east", id: 1 }, body: { name: "Leek" } });
    expect([east.rows.value[0].name, west.rows.value[0].name]).toEqual(["Leek", "west"]);
  });
});

const rows = [1, 2, 3].map((id) => ({ id, name: `Plant ${id}` }));
const flag = { type: "boolean" };
const size = (name) => query(name, { ...integer, default: 2 });
const from = (start) => rows.slice(start, start + 2);

it.each([
  {
    style: "numbers, with the total of all rows beside the count of the page",
    parameters: [query("page"), size("per_page")],
    reply: objectOf({ count: integer, total_count: integer, plants }),
    answer: (asked) => ({ count: 2, total_count: 3, plants: from((asked.get("page") - 1) * 2) }),
    pages: ["page=1&per_page=2", "page=2&per_page=2"],
  },
  {
    style: "numbers from 0, in a deep envelope",
    parameters: [query("PageIndex", { ...integer, default: 0 }), size("PageSize")],
    reply: objectOf({ data: objectOf({ items: plants }), meta: objectOf({ total: integer }) }),
    answer: (asked) => ({ data: { items: from(asked.get("PageIndex") * 2) }, meta: { total: 3 } }),
    pages: ["PageIndex=0&PageSize=2", "PageIndex=1&PageSize=2"],
  },
  {
    style: "offsets that are typed as text, and a total in a header",
    parameters: [query("skip", text), size("limit")],
    reply: plants,
    headers: { "X-Total-Count": { schema: integer } },
    answer: (asked, json) => json(from(Number(asked.get("skip"))), 200, { "x-total-count": "3" }),
    pages: ["skip=0&limit=2", "skip=2&limit=2"],
  },
  {
    style: "numbers, where the reply leaves out its optional total",
    parameters: [query("pagination[page]"), size("pagination[pageSize]")],
    reply: objectOf({ data: plants, "meta?": objectOf({ total: integer }) }),
    answer: (asked) => ({ data: from((asked.get("pagination[page]") - 1) * 2) }),
    pages: [1, 2].map((page) => `pagination%5Bpage%5D=${page}&pagination%5BpageSize%5D=2`),
  },
  {
    style: "first and max, where the reply is a page or a bare list",
    parameters: [query("first"), size("max")],
    reply: { oneOf: [plants, objectOf({ total: integer, results: plants })] },
    answer: (asked) => ({ total: 3, results: from(Number(asked.get("first"))) }),
    pages: ["first=0&max=2", "first=2&max=2"],
  },
  {
    style: "cursors, under keys with dots",
    parameters: [query("$skiptoken", text)],
    reply: objectOf({ value: plants, "@odata.nextLink?": text }),
    answer: (asked) =>
      asked.has("$skiptoken") ? { value: from(2) } : { value: from(0), "@odata.nextLink": "/plants?$skiptoken=b" },
    pages: ["", "%24skiptoken=b"],
  },
  {
    style: "the last row's id, while the reply has more",
    parameters: [query("starting_after", text), size("limit")],
    reply: objectOf({ data: plants, has_more: flag }),
    answer: (asked) => ({ data: from(Number(asked.get("starting_after"))), has_more: !asked.has("starting_after") }),
    pages: ["limit=2", "starting_after=2&limit=2"],
  },
  {
    style: "the last id that the reply names",
    parameters: [query("after", text)],
    reply: objectOf({ data: plants, last_id: text, has_more: flag }),
    answer: (asked) =>
      asked.has("after")
        ? { data: from(2), last_id: "3", has_more: false }
        : { data: from(0), last_id: "2", has_more: true },
    pages: ["", "after=2"],
  },
  {
    style: "numbers, where count is that of the page",
    parameters: [query("page"), size("limit")],
    reply: objectOf({ data: plants, meta: objectOf({ count: integer }) }),
    answer(asked) {
      const data = from((asked.get("page") - 1) * 2);
      return { data, meta: { count: data.length } };
    },
    pages: ["page=1&limit=2", "page=2&limit=2"],
  },
  {
    style: "numbers from where the description says, whatever the minimum",
    parameters: [query("page", { ...integer, minimum: 0 }, { description: "Starting at page `1`." }), size("limit")],
    reply: plants,
    answer: (asked) => from((asked.get("page") - 1) * 2),
    pages: ["page=1&limit=2", "page=2&limit=2"],
  },
  {
    style: "numbers from 0, in a slice that has no total",
    parameters: [query("page"), size("size")],
    reply: objectOf({ content: plants, numberOfElements: integer }),
    answer: (asked) => ({ content: from(asked.get("page") * 2) }),
    pages: ["page=0&size=2", "page=1&size=2"],
  },
  {
    style: "numbers, where after is a filter",
    parameters: [query("page"), query("after", text)],
    reply: objectOf({ results: plants, "next?": text }),
    answer: (asked) =>
      asked.get("page") === "1" ? { results: from(0), next: "/plants?page=2" } : { results: from(2) },
    pages: ["page=1", "page=2"],
  },
  {
    style: "numbers that the reply alone tells of",
    parameters: [query("name", text)],
    reply: objectOf({ data: plants, meta: objectOf({ current_page: integer, total: integer }) }),
    answer: (asked) => ({ data: from((asked.get("page") - 1) * 2), meta: { total: 3 } }),
    pages: ["page=1", "page=2"],
  },
  {
    style: "cursors in a header that only a description tells of",
    parameters: [query("after", text, { description: "A cursor, as given in the Link header." })],
    reply: plants,
    answer: (asked, json) =>
      asked.has("after") ? from(2) : json(from(0), 200, { link: '</plants?after=b>; rel="next"' }),
    pages: ["", "after=b"],
  },
])("pages by $style", async ({ parameters, reply, headers, answer, pages }) => {
  const { stores } = await load(withPlants({ "/plants": { get: operation(reply, { parameters, headers }) } }));
  await withRoutes({ "GET /plants": (request) => answer(request.query, request.json) }, async (api) => {
    const list = await useResourceList(stores.plants);
    expect([list.error.value, list.hasMore.value]).toEqual([null, true]);
    await list.loadMore();
    expect([list.rows.value, list.hasMore.value]).toEqual([rows, false]);
    expect(api.takeLog().map((line) => line.split("?")[1] ?? "")).toEqual(pages);
  });
});

it("keeps a count that is more than a page as the total", async () => {
  const get = operation(objectOf({ data: plants, count: integer }), { parameters: [query("skip"), size("limit")] });
  const { stores } = await load(withPlants({ "/plants": { get } }));
  await withRoutes({ "GET /plants": () => ({ data: from(0), count: 3 }) }, async () => {
    expect((await useResourceList(stores.plants)).total.value).toBe(3);
  });
});

it.each([
  ["limit", operation(plants, { parameters: [query("limit")] })],
  ["links.next", operation(objectOf({ data: plants, links: objectOf({ next: text }) }))],
])("says that a list may be cut short, where it has %s and no position", async (sign, get) => {
  const { report } = await generate(withPlants({ "/plants": { get } }));
  expect(report).toContain(`plants: no paging, though it has "${sign}"`);
});

it("spells a list with brackets where its style is deepObject", async () => {
  const parameters = [query("expand", listOf(text), { style: "deepObject", explode: true })];
  const { stores } = await load(withPlants({ "/plants": { get: operation(plants, { parameters }) } }));
  await withRoutes({ "GET /plants": () => [] }, async (api) => {
    await stores.plants.action.list({ query: { expand: ["bed"] } });
    expect(api.takeLog()).toEqual(["GET /plants?expand%5B%5D=bed"]);
  });
});

it("unwraps a row that has a field of its envelope's name", async () => {
  const paths = {
    "/plants": { get: operation(objectOf({ data: plants })) },
    "/plants/{id}": { get: operation(objectOf({ data: ref("Plant") })) },
  };
  const { stores } = await load(documentOf(paths, { Plant: objectOf({ id: integer, data: text }) }));
  await withRoutes({ "GET /plants/1": () => ({ data: { id: 1, data: "a" } }) }, async () => {
    expect(await stores.plants.action.get({ params: { id: 1 } })).toEqual({ id: 1, data: "a" });
  });
});

it("shows an empty list where the reply leaves it out", async () => {
  const { stores } = await load(withPlants({ "/plants": { get: operation(objectOf({ "plants?": plants })) } }));
  await withRoutes({ "GET /plants": () => ({}) }, async () => expect(await stores.plants.action.list()).toEqual([]));
});

it("does not take a thing that has a list for a collection", async () => {
  const { report } = await generate(withPlants({ "/me": { get: operation(objectOf({ name: text, plants })) } }));
  expect(report).toMatch(/Plain stores made \(1\)\S*\s+me: getMe/);
});

it("checks filters, joins their lists as the document says, and sends a version that is required", async () => {
  const parameters = [
    query("state", { enum: ["sown", "grown"] }),
    query("ids", listOf(integer), { explode: false }),
    query("api-version", { ...text, example: "2.0" }, { required: true }),
  ];
  const { stores } = await load(withPlants({ "/plants": { get: operation(plants, { parameters }) } }));
  await withRoutes({ "GET /plants": () => [] }, async (api) => {
    await stores.plants.action.list({ query: { state: "sown", ids: [1, 2] } });
    await expect(stores.plants.action.list({ query: { state: "dead" } })).rejects.toThrow('"state"');
    expect(api.takeLog()).toEqual(["GET /plants?state=sown&ids=1,2&api-version=2.0"]);
  });
});

it("lets a light list leave the row's other fields alone, and renames one that has another type there", async () => {
  const whole = objectOf({ id: integer, care: text, bed: objectOf({ id: integer }) });
  const paths = {
    "/plants": { get: operation(listOf(objectOf({ id: integer, bed: integer }))) },
    "/plants/{id}": { get: operation(whole) },
  };
  const { stores } = await load(documentOf(paths));
  const row = { id: 1, care: "Shade", bed: { id: 4 } };
  await withRoutes({ "GET /plants": () => [{ id: 1, bed: 4 }], "GET /plants/1": () => row }, async () => {
    await stores.plants.action.get({ params: { id: 1 } });
    await stores.plants.action.list();
    expect(stores.plants.view.current.value).toEqual({ ...row, bedInList: 4 });
  });
});

describe("bodies", () => {
  const editedBy = (edit, reply = ref("Plant"), schemas = {}) =>
    load(
      withPlants(
        { "/plants": { get: operation(plants) }, "/plants/{id}": { get: operation(reply), ...edit } },
        schemas,
      ),
    );

  /** The body that reaches the server for an update. */
  async function sentFor({ stores }, body, row: object = fern) {
    let sent;
    function save(request) {
      sent = request.body;
    }
    await withRoutes({ "GET /plants/1": () => row, "PATCH /plants/1": save, "PUT /plants/1": save }, () =>
      stores.plants.action.update({ params: { id: 1 }, body }),
    );
    return sent;
  }

  it("never fill in a default in a PATCH", async () => {
    const body = objectOf({ "name?": text, "height?": { ...integer, default: 5 } });
    expect(await sentFor(await editedBy({ patch: operation(undefined, { body }) }), { name: "Ivy" })).toEqual({
      name: "Ivy",
    });
  });

  it("need no field that has a default in a PATCH's nested object", async () => {
    const Care = objectOf({ "light?": text, "water?": { ...integer, default: 5 } }, { nullable: true });
    const body = objectOf({ "name?": text, "care?": ref("Care") });
    const made = await editedBy({ patch: operation(undefined, { body }) }, ref("Plant"), { Care });
    expect(await sentFor(made, { care: { light: "low" } })).toEqual({ care: { light: "low" } });
    expect(await sentFor(made, { care: null })).toEqual({ care: null });
  });

  it.each([
    ["a schema of its own", "application/json", objectOf({ id: integer, "name?": text })],
    ["JSON:API", "application/vnd.api+json", objectOf({ id: integer, name: text })],
  ])("need the id that a PATCH requires by %s", async (_, type, schema) => {
    const requestBody = { content: { [type]: { schema } } };
    const made = await editedBy(
      { patch: operation(undefined, { requestBody }) },
      objectOf({ id: integer, name: text }),
    );
    await expect(sentFor(made, { name: "Ivy" })).rejects.toThrow('"id"');
  });

  it("of a PUT have their fields named in the summary, where no row has those", async () => {
    const { report } = await editedBy({ put: operation(undefined, { body: objectOf({ name: text, "note?": text }) }) });
    expect(report).toContain('no row has "note"');
  });

  it("keep what a PATCH requires, where it has a schema of its own", async () => {
    const made = await editedBy({ patch: operation(undefined, { body: objectOf({ reason: text, "name?": text }) }) });
    await expect(sentFor(made, { name: "Ivy" })).rejects.toThrow('"reason"');
  });

  it("are wrapped, and replies unwrapped", async () => {
    const wrapped = objectOf({ plant: ref("Plant") });
    const made = await editedBy({ put: operation(wrapped, { body: wrapped }) }, wrapped);
    expect(await sentFor(made, { name: "Ivy" }, { plant: fern })).toEqual({ plant: { name: "Ivy", height: 30 } });
  });

  it("of a PUT have the loaded row, less what the document forbids", async () => {
    const row = objectOf({ id: integer, name: text, height: integer });
    const body = objectOf({ name: text, height: integer }, { additionalProperties: false });
    const made = await editedBy({ put: operation(undefined, { body }) }, row);
    expect(await sentFor(made, { name: "Ivy" })).toEqual({ name: "Ivy", height: 30 });
  });

  it.each([
    ["has another type", { "bed?": text }],
    ["would be cleared", { "bedId?": text }],
  ])("are not made of a loaded row where a field %s", async (reason, fields) => {
    const row = objectOf({ id: integer, name: text, bed: objectOf({ id: integer }) });
    const { stores, report } = await editedBy(
      { put: operation(row, { body: objectOf({ name: text, ...fields }) }) },
      row,
    );
    expect(Object.keys(stores.plants.action)).toEqual(["list", "get", "replace"]);
    expect(report).toContain(reason);
  });

  it("have what is only written, and of a nested row the id but nothing else that is read-only", async () => {
    const readOnly = (schema) => ({ ...schema, readOnly: true });
    const Bed = objectOf({ id: readOnly(integer), name: text, area: readOnly(integer) });
    const row = objectOf({ id: integer, code: { ...text, writeOnly: true }, bed: ref("Bed") });
    const made = await editedBy({ patch: operation(row, { body: row }) }, row, { Bed });
    const sent = await sentFor(made, { code: "1234", bed: { id: 4, name: "East", area: 9 } });
    expect(sent).toEqual({ code: "1234", bed: { id: 4, name: "East" } });
  });

  it.each([
    ["application/x-www-form-urlencoded", /^name=Ivy$/],
    ["multipart/form-data", /^--.*\r\nContent-Disposition: form-data; name="name"\r\n\r\nIvy\r\n--.*--\r\n$/],
    ["application/merge-patch+json", /^\{"name":"Ivy"\}$/],
  ])("go as %s where the API reads nothing else", async (type, expected) => {
    const requestBody = { content: { [type]: { schema: objectOf({ name: text }) } } };
    const { stores } = await editedBy({ patch: operation(undefined, { requestBody }) });
    const seen = [];
    await withRoutes(
      { "PATCH /plants/1": (request) => void seen.push(request.headers["content-type"], request.text) },
      () => stores.plants.action.update({ params: { id: 1 }, body: { name: "Ivy" } }),
    );
    expect(seen).toEqual([expect.stringContaining(type), expect.stringMatching(expected)]);
  });
});

it("creates by PUT and replaces by POST, where the API has them that way round", async () => {
  const write = operation(ref("Plant"), { body: ref("Plant") });
  const paths = { "/plants": { get: operation(plants), put: write }, "/plants/{id}": { post: write } };
  const { action } = (await load(withPlants(paths))).stores.plants;
  await withRoutes({ "PUT /plants": () => fern, "POST /plants/1": () => fern }, async (api) => {
    await action.create({ body: fern });
    await action.replace({ params: { id: 1 }, body: fern });
    expect([api.takeLog(), Object.keys(action)]).toEqual([
      ["PUT /plants", "POST /plants/1"],
      ["list", "create", "replace"],
    ]);
  });
});

it("creates one row where the API takes one or many, and does not take JSON-LD's @id for the id", async () => {
  const row = objectOf({ "@id?": text, "id?": integer, name: text });
  const paths = collection("/plants", row, { body: { oneOf: [row, listOf(row)] } });
  const { action, model } = (await load(documentOf(paths))).stores.plants;
  await withRoutes(
    { "POST /plants": () => ({ "@id": "/plants/1", id: 1, name: "Ivy" }), "DELETE /plants/1"() {} },
    async () => {
      expect((await action.create({ body: { name: "Ivy" } })).id).toBe(1);
      await action.delete({ params: { id: 1 } });
      expect(model.rows.value).toEqual([]);
    },
  );
});

it("takes a list's rows from its get, where the list does not describe them", async () => {
  const paths = {
    "/plants": { get: operation(objectOf({ plants: listOf({}) })) },
    "/plants/{id}": { get: operation(ref("Plant")) },
  };
  const { stores, report } = await load(withPlants(paths));
  await withRoutes({ "GET /plants": () => ({ plants: [fern] }) }, async () =>
    expect(await stores.plants.action.list()).toEqual([fern]),
  );
  expect(report).toContain("plants: its list has the rows that its other operations describe");
});

describe("rows that are not under their list", () => {
  it("are found by a filter, where the API has one for each column", async () => {
    const row = objectOf({ code: { ...text, description: "<pk/>" }, "name?": text });
    const filters = ["code", "name"].map((name) => query(name, text));
    const paths = {
      "/plants": {
        get: operation(listOf(row), { parameters: [...filters, query("select", text), query("order", text)] }),
        patch: operation(undefined, { body: row, parameters: filters }),
        delete: operation(undefined, { parameters: filters }),
      },
    };
    const { action } = (await load(documentOf(paths))).stores.plants;
    const routes = { "GET /plants": () => [{ code: "a", name: null }], "PATCH /plants"() {}, "DELETE /plants"() {} };
    await withRoutes(routes, async (api) => {
      expect(await action.get({ params: { id: "a" } })).toEqual({ code: "a", name: null });
      await action.update({ params: { id: "a" }, body: { name: "Ivy" } });
      await action.delete({ params: { id: "a" } });
      expect(api.takeLog()).toEqual(["GET", "PATCH", "DELETE"].map((method) => `${method} /plants?code=eq.a`));
    });
  });

  it("are found by a key that is a path", async () => {
    const row = objectOf({ name: { ...text, description: "The resource name: beds/{bed}/notes/{note}" } });
    const { stores } = await load(documentOf(collection("/v1/beds/{bed}/notes", row, { param: "note" })));
    const note = { name: "beds/7/notes/a" };
    await withRoutes({ "GET /v1/beds/7/notes/a": () => note }, async () => {
      expect(await stores.notes.action.get({ params: { id: note.name } })).toEqual(note);
    });
  });

  it("are written by the list that creates them, and only read by another", async () => {
    const { "/plants/{id}": row, "/plants": list } = collection("/plants", ref("Plant"));
    const seen = { get: operation(plants, { parameters: [query("page")] }) };
    const { stores } = await load(
      withPlants({ "/users/{u}/plants": seen, "/beds/{b}/plants": list, "/plants/{id}": row }),
    );
    expect([stores.bedPlants, stores.userPlants].map(({ action }) => Object.keys(action))).toEqual([
      ["list", "get", "create", "update", "delete"],
      ["list", "get"],
    ]);
  });

  it("may be above it, where a row has children of its own kind", async () => {
    const paths = {
      "/plants/{id}": { get: operation(ref("Plant")) },
      "/plants/{id}/plants": { get: operation(plants, { parameters: [query("page")] }) },
    };
    const { action } = (await load(withPlants(paths))).stores.plants;
    await withRoutes({ "GET /plants/9/plants": () => [fern], "GET /plants/1": () => fern }, async () => {
      expect(await action.list({ params: { plantId: 9 } })).toEqual([fern]);
      expect(await action.get({ params: { id: 1 } })).toEqual(fern);
    });
  });

  it("are not looked for by a name, which two parents may share", async () => {
    const label = objectOf({ id: integer, name: text });
    const paths = {
      "/beds/{bed}/labels": { get: operation(listOf(label), { parameters: [query("page")] }) },
      "/labels/{name}": { get: operation(label) },
    };
    const { stores } = await load(documentOf(paths));
    expect(Object.keys(stores.labels.action)).toEqual(["list"]);
  });

  it("belong to a search that is their only list", async () => {
    const paths = { "/plants/search": { get: operation(plants) }, "/plants/{id}": { get: operation(ref("Plant")) } };
    const { stores } = await load(withPlants(paths));
    await withRoutes({ "GET /plants/search": () => [fern], "GET /plants/1": () => fern }, async () => {
      expect([await stores.plants.action.list(), await stores.plants.action.get({ params: { id: 1 } })]).toEqual([
        [fern],
        fern,
      ]);
    });
  });
});

describe("other operations", () => {
  const paths = {
    ...garden.paths,
    "/plants/{plantId}/prune": { post: operation(ref("Plant")) },
    "/plants/{plantId}/growth": { get: operation(objectOf({ since: { ...text, format: "date-time" } })) },
    "/weather": {
      get: operation(objectOf({ rain: integer }), { tags: ["Weather Station"], operationId: "read_weather" }),
    },
    "/weather/live": { get: { responses: { 200: { content: { "text/event-stream": {} } } } }, trace: operation() },
  };

  it("become actions of their resource, and a reply that is its row goes to the rows", async () => {
    const { action, view } = (await load(withPlants(paths))).stores.plants;
    const routes = { "GET /plants": () => [fern], "POST /plants/1/prune": () => ({ ...fern, height: 9 }) };
    await withRoutes(routes, async () => {
      await action.list();
      await action.prune({ params: { id: 1 } });
      expect(view.list.value).toEqual([{ ...fern, height: 9 }]);
    });
  });

  it("resolve each to its own parsed reply, when they overlap", async () => {
    const { action } = (await load(withPlants(paths))).stores.plants;
    await withApi(undefined, async (api) => {
      const first = action.getGrowth({ params: { id: 1 } });
      await api.request(0);
      const second = action.getGrowth({ params: { id: 2 } });
      (await api.request(1)).json({ since: "2024-02-02T00:00:00Z" });
      expect((await second).growth.since).toEqual(new Date("2024-02-02"));
      api.requests[0].json({ since: "2024-01-01T00:00:00Z" });
      expect((await first).growth.since).toEqual(new Date("2024-01-01"));
    });
  });

  it("go into a plain store by tag, and the summary names those that are left out", async () => {
    const { stores, report } = await load(withPlants(paths));
    await withRoutes({ "GET /weather": () => ({ rain: 3 }) }, async () => {
      expect(await stores.weatherStation.action.readWeather()).toEqual({ weather: { rain: 3 } });
    });
    expect(report).toContain("GET /weather/live: it is an event stream");
    expect(report).toContain("TRACE /weather/live: an action cannot send this method");
  });

  it("include a create whose reply has more than the row, so that nothing in it is lost", async () => {
    const post = operation(objectOf({ plant: ref("Plant"), secret: text }), { body: ref("Plant"), operationId: "sow" });
    const { stores } = await load(withPlants({ "/plants": { get: operation(plants), post } }));
    await withRoutes({ "POST /plants": () => ({ plant: fern, secret: "s" }) }, async () => {
      expect((await stores.plants.action.sow({ body: { name: "Fern" } })).sow.secret).toBe("s");
    });
  });
});
