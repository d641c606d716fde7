import { expect, it } from "vitest";
import { withRoutes } from "../support/routes";
import { collection, documentOf, generate, integer, listOf, load, objectOf, operation, query, text } from "./support";

it.each([
  {
    place: "its metadata",
    param: "name",
    fields: { metadata: objectOf({ name: text }) },
    rowWith: (key) => ({ metadata: { name: String(key) } }),
  },
  {
    place: "the object that the parameter names, beside an id of its own",
    param: "user_id",
    fields: { id: integer, user: objectOf({ id: integer }) },
    rowWith: (key) => ({ id: 3 - key, user: { id: key } }),
  },
  {
    place: "its link",
    param: "id",
    fields: { _links: { type: "object" } },
    rowWith: (key) => ({ _links: { self: { href: `/members/${key}` } } }),
  },
])("finds a row's identifier in $place, and sends no copy of it", async ({ param, fields, rowWith }) => {
  const row = objectOf({ ...fields, title: text });
  const paths = {
    "/members": { get: operation(objectOf({ items: listOf(row) })), post: operation(row, { body: row }) },
    [`/members/{${param}}`]: { get: operation(row), put: operation(row, { body: row }), delete: operation() },
  };
  const { action, view } = (await load(documentOf(paths))).stores.members;
  const [first, second, third] = [1, 2, 7].map((key) => ({ ...rowWith(key), title: "Guest" }));
  const sent = [];
  function save({ body }) {
    sent.push(body);
    return body;
  }
  const routes = {
    "GET /members": () => ({ items: [first, second] }),
    "GET /members/1": () => first,
    "PUT /members/1": save,
    "POST /members": save,
    "DELETE /members/2"() {},
  };
  await withRoutes(routes, async () => {
    expect(await action.list()).toMatchObject([first, second]);
    await action.update({ params: { id: 1 }, body: { title: "Host" } });
    await action.delete({ params: { id: 2 } });
    expect(view.list.value).toMatchObject([{ ...first, title: "Host" }]);
    await action.create({ body: third });
    expect(sent).toEqual([{ ...first, title: "Host" }, third]);
  });
});

it("does not take a title for an id, since two rows may share it", async () => {
  const { report } = await generate(documentOf(collection("/notes", objectOf({ title: text }))));
  expect(report).toContain("GET /notes: no field of its rows is known to fit /notes/{id}");
});

it("calls the id a guess where the parameter is named for something else", async () => {
  const { report } = await generate(documentOf(collection("/members", objectOf({ id: integer }), { param: "userId" })));
  expect(report).toContain('members: "id" is the identifier');
});

it("takes no identifier from a parameter that narrows the list", async () => {
  const row = objectOf({ id: integer, bed: text });
  const get = operation(objectOf({ data: listOf(row) }));
  const paths = { "/plants": { get }, "/plants/{bed}": { get, post: operation(row, { body: row }) } };
  const { action } = (await load(documentOf(paths))).stores.plants;
  const data = [1, 2].map((id) => ({ id, bed: "east" }));
  await withRoutes({ "GET /plants": () => ({ data }) }, async () => expect(await action.list()).toEqual(data));
  expect(action.update).toBeUndefined();
});

it("finds Strapi's rows by their documentId", async () => {
  const row = objectOf({ id: integer, documentId: text });
  const get = operation(listOf(row), { parameters: [query("pagination[page]"), query("populate", text)] });
  const { report } = await generate(documentOf({ ...collection("/plants", row), "/plants": { get } }));
  expect(report).toContain('"documentId" is the identifier');
});
