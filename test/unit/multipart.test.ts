import { createResource, createStore, multipartAs, shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { withApi } from "../support/books";
import { partsOf } from "../support/multipart";

const cover = new File(["picture"], "cover.png");
const COVER = "@cover.png:picture";
const file = z.union([z.file(), z.string()]);
const lines = (requests) => requests.map(({ method, url }) => `${method} ${url}`);

function formData(fields) {
  const parts = new FormData();
  for (const [name, value] of Object.entries(fields)) parts.set(name, value);
  return parts;
}

describe("an action's body with a file", () => {
  const sender = (request = {}, method = "post") =>
    createStore({ name: "plain", action: ({ api }) => ({ send: api[method]({ url: "/send", ...request }) }) });
  const body = { open: true, tags: ["a", "b"], box: { size: null }, lines: [{ cover }] };

  it.each([
    [undefined, ["open=true", "tags=a", "tags=b", "box[size]=", `lines[0][cover]=${COVER}`]],
    ["brackets", ["open=1", "tags[]=a", "tags[]=b", "box[size]=", `lines[0][cover]=${COVER}`]],
    ["dots", ["open=true", "tags=a", "tags=b", "box.size=", `lines[0].cover=${COVER}`]],
    ["django", ["open=true", "tags=a", "tags=b", "box.size=", `lines[0]cover=${COVER}`]],
    ["json", ["open=true", "tags=a", "tags=b", 'box={"size":null}', `lines[0][cover]=${COVER}`]],
  ])("goes as multipart in the format %s", (format, parts) =>
    withApi(
      () => ({}),
      async ({ requests }) => {
        await sender().action.send({ body });
        expect(await partsOf(requests[0])).toEqual(parts);
      },
      { action: { multipart: format && multipartAs(format), headers: { "content-type": "application/json" } } },
    ),
  );

  it("is checked and encoded by its input", () =>
    withApi(
      () => ({}),
      async ({ requests }) => {
        const input = z.object({
          cover: z.file().max(10).meta({ alias: "cover_file" }),
          day: z.date().meta({ format: "date" }),
        });
        const { send } = sender({ input }).action;
        const day = new Date("2027-03-01");
        await expect(send({ body: { cover: new File(["far too large"], "a"), day } })).rejects.toThrow(/"cover"/);
        await send({ body: { cover, day } });
        expect(await Promise.all(requests.map(partsOf))).toEqual([[`cover_file=${COVER}`, "day=2027-03-01"]]);
      },
    ));

  it.each([{ cover }, formData({ cover })])("goes as a POST that names its method, with methodField", (body) =>
    withApi(
      () => ({}),
      async ({ requests }) => {
        const { send } = sender({ multipart: multipartAs("repeat", { methodField: "_method" }) }, "patch").action;
        await send({ body });
        await send({ body: { title: "No file" } });
        expect(lines(requests)).toEqual(["POST /send", "PATCH /send"]);
        expect(await partsOf(requests[0])).toEqual([`cover=${COVER}`, "_method=PATCH"]);
        expect(body instanceof FormData && body.has("_method")).toBe(false);
      },
    ),
  );

  it.each([
    ["tags", { tags: [] }],
    ["box", { box: {} }],
    ["rows.0.note", { rows: [{ note: null }] }],
  ])("is refused by name when multipart cannot say %s", (name, more) =>
    withApi(undefined, async ({ requests }) => {
      const note = z.string().nullable().meta({ alias: "the_note" });
      const input = z.looseObject({ rows: z.array(z.object({ note })).optional() });
      const sending = sender({ input }).action.send({ body: { cover, ...more } });
      await expect(sending).rejects.toThrow(`plain.send: "${name}" cannot be sent with a file.`);
      expect(requests).toEqual([]);
    }),
  );

  it("is the only place for a file: one in a query is refused", () =>
    withApi(undefined, async ({ requests }) => {
      await expect(sender().action.send({ query: { cover } })).rejects.toThrow(/plain\.send: .*file/);
      expect(requests).toEqual([]);
    }));
});

describe("a resource's body with a file", () => {
  const postShape = shape({
    slug: z.string().meta({ identifier: true }),
    title: z.string(),
    count: z.number().nullable(),
    note: z.string().nullable().meta({ alias: "the_note" }),
    tags: z.array(z.string()),
    cover: file.nullable(),
    photos: z.array(z.object({ file, tags: z.array(z.string()) })).optional(),
  });
  const ROW = { slug: "a", title: "A", count: 1, the_note: "Note", tags: ["x"], cover: "/old.png" };
  const NEW = { title: "A", count: null, note: "Note", tags: ["x"], cover };
  const params = { id: "a" };
  const BY_PUT = { routes: { update: { method: "PUT" } } };
  const resource = (options = {}) => createResource({ name: "posts", url: "/posts", shape: postShape, ...options });

  /** Answers with the row, and with the fields of a JSON body on it. */
  const echo =
    (row = ROW) =>
    ({ body }) => ({ ...row, ...(body?.post ?? body) });

  it("is one request, with null as an empty text", () =>
    withApi(echo(), async ({ requests }) => {
      await resource().action.create({ body: NEW });
      expect(await Promise.all(requests.map(partsOf))).toEqual([
        ["title=A", "count=", "the_note=Note", "tags=x", `cover=${COVER}`],
      ]);
    }));

  it("goes inside the envelope of wrap", () =>
    withApi(echo(), async ({ requests }) => {
      await resource({ wrap: "post" }).action.update({ params, body: { tags: ["x", "y"], cover } });
      expect(await partsOf(requests[0])).toEqual(["post[tags][]=x", "post[tags][]=y", `post[cover]=${COVER}`]);
    }));

  it.each(["create", "update", "replace"])("goes as it is through %s when it is FormData", (name) =>
    withApi(echo(), async ({ requests }) => {
      const posts = resource({ wrap: "post", optimistic: true });
      const result = await posts.action[name]({ params, body: formData({ "post[cover]": cover }) });
      expect(await Promise.all(requests.map(partsOf))).toEqual([[`post[cover]=${COVER}`]]);
      expect(result).toMatchObject({ slug: "a", cover: "/old.png" });
    }),
  );

  it.each([
    ["create", "POST /posts"],
    ["update", "PATCH /posts/a"],
    ["replace", "PUT /posts/a"],
  ])("of %s is followed by what multipart cannot say, at the row's new address", (name, first) =>
    withApi(echo({ ...ROW, slug: "b" }), async ({ requests }) => {
      const posts = resource({ wrap: "post" });
      const changes = { title: "Two\nlines", note: null, tags: [] };
      const result = await posts.action[name]({ params, body: { ...NEW, ...changes } });
      expect(lines(requests)).toEqual([first, "PATCH /posts/b"]);
      expect(requests[1].body).toEqual({ post: { title: "Two\nlines", the_note: null, tags: [] } });
      expect(result).toMatchObject({ slug: "b", ...changes });
    }),
  );

  it("sends rows that must follow a PATCH just once", () =>
    withApi(echo(), async ({ requests }) => {
      const photos = [{ file: "/a.png", tags: [] }];
      await resource().action.update({ params, body: { cover, photos } });
      expect([await partsOf(requests[0]), requests[1].body]).toEqual([[`cover=${COVER}`], { photos }]);
    }));

  it("keeps the uploaded row when the second request is answered with nothing", () =>
    withApi(
      (request) => (request.body ? request.json(undefined, 204) : { data: ROW }),
      async () => {
        const created = await resource({ unwrap: { item: "data" } }).action.create({ body: { ...NEW, tags: [] } });
        expect(created).toMatchObject({ cover: "/old.png", tags: [] });
      },
    ));

  it("fails with the second request, unless the upload has left the row as it should be", () =>
    withApi(
      (request) => (request.body ? request.json({}, 403) : { ...ROW, tags: [] }),
      async () => {
        const { create } = resource().action;
        expect(await create({ body: { ...NEW, tags: [] } })).toMatchObject({ tags: [] });
        await expect(create({ body: { ...NEW, note: null } })).rejects.toThrow(/403[^]*saved, but without the_note/);
      },
    ));

  it.each([
    ["there is no update", { routes: { update: false } }, { tags: [] }, "tags"],
    ["the field has a file too", {}, { photos: [{ file: cover, tags: [] }] }, "photos.0.tags"],
  ])("is refused by name when nothing can follow it, as %s", (_, options, more, name) =>
    withApi(undefined, async ({ requests }) => {
      await expect(resource(options).action.create({ body: { ...NEW, ...more } })).rejects.toThrow(`"${name}" cannot`);
      expect(requests).toEqual([]);
    }),
  );

  it.each([
    ["an object", { title: "B", cover }],
    ["FormData", formData({ "post[title]": "B", "post[cover]": cover })],
  ])("takes the rest of the row along in an update by PUT, as %s", (_, body) =>
    withApi(echo({ ...ROW, extra: "kept" }), async ({ requests }) => {
      await resource({ ...BY_PUT, wrap: "post" }).action.update({ params, body });
      expect(lines(requests)).toEqual(["GET /posts/a", "PUT /posts/a"]);
      const parts = [
        "slug]=a",
        "title]=B",
        "count]=1",
        "the_note]=Note",
        "tags][]=x",
        "extra]=kept",
        `cover]=${COVER}`,
      ];
      expect((await partsOf(requests[1])).sort()).toEqual(parts.map((part) => `post[${part}`).sort());
    }),
  );

  it("puts back what the multipart of an update by PUT has blurred in the other fields", () => {
    const before = { ...ROW, the_note: null, tags: [], extra: null };
    let row = before;
    return withApi(
      ({ method, body }) => {
        if (method === "PUT") row = { cover: "/new.png", ...(body ?? { ...ROW, the_note: "", extra: "" }) };
        return row;
      },
      async ({ requests }) => {
        await resource(BY_PUT).action.update({ params, body: { cover } });
        expect(requests.map(({ method }) => method)).toEqual(["GET", "PUT", "GET", "PUT"]);
        expect(row).toEqual({ ...before, cover: "/new.png" });
      },
    );
  });
});
