import { useResourceList } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { withRoutes } from "../support/routes";
import {
  collection,
  documentOf,
  inPath,
  integer,
  listOf,
  load,
  objectOf,
  operation,
  query,
  ref,
  text,
} from "./support";

// A guess that could hit the wrong row, or drop a value, needs evidence in the document.

const uuid = { ...text, format: "uuid" };
const actionsOf = async (document, store) => Object.keys((await load(document)).stores[store].action);

describe("the identifier", () => {
  /** Of these rows, the ones that are left after the first was deleted by this key. */
  async function leftAfterDelete(fields, param, rows, id) {
    const paths = {
      "/jobs": { get: operation(listOf(objectOf(fields))) },
      [`/jobs/{${param.name}}`]: { parameters: [param], delete: operation() },
    };
    const { action, view } = (await load(documentOf(paths))).stores.jobs;
    let left;
    await withRoutes({ "GET /jobs": () => rows, "DELETE /jobs/:id"() {} }, async () => {
      await action.list();
      await action.delete({ params: { id } });
      left = view.list.value;
    });
    return left;
  }

  it.each([
    ["an integer", { uuid, pk: integer }, integer, "pk"],
    ["an integer, beside a plain text", { uuid: text, pk: integer }, integer, "pk"],
    ["an integer, beside an id that is none", { id: uuid, pk: integer }, integer, "pk"],
    ["a UUID, beside an id that is none", { id: integer, uuid }, uuid, "uuid"],
    ["an integer that comes as text", { id: { ...text, format: "int64" }, pk: integer }, integer, "id"],
  ])("is the field whose type fits %s", async (_, fields, schema, field) => {
    const valueOf = ({ type }, n) => (type === "integer" ? n : `${n}0`);
    const rows = [1, 2].map((n) =>
      Object.fromEntries(Object.entries(fields).map(([name, each]) => [name, valueOf(each, n)])),
    );
    expect(await leftAfterDelete(fields, inPath("id", schema), rows, rows[0][field])).toEqual([rows[1]]);
  });

  it("is none where the only id cannot go into the URL", async () => {
    const { report } = await load(documentOf(collection("/jobs", objectOf({ uuid, title: text }))));
    expect(report).toContain("no field of its rows is known to fit /jobs/{id}");
  });

  it.each([
    ["id", "The job, as listed for a run_id"],
    ["id", "The id of the job. See also its run number."],
    ["job_id", "One of the jobs of this run ID"],
    ["name", "The name of the job in its run_id"],
  ])("is the row's own %s where the description says: %s", async (field, description) => {
    const fields = { [field]: text, run_id: integer, run_number: integer };
    const rows = ["a", "b", "c"].map((key) => ({ [field]: key, run_id: 7, run_number: 1 }));
    expect(await leftAfterDelete(fields, inPath("job", text, { description }), rows, "a")).toEqual(rows.slice(1));
  });

  it("is no deprecated field, which a server may leave empty", async () => {
    const fields = { branch_name: { ...text, description: "Deprecated: true" }, rule_name: text };
    const rows = ["a", "b"].map((name) => ({ branch_name: "", rule_name: name }));
    expect(await leftAfterDelete(fields, inPath("name", text), rows, "a")).toEqual([rows[1]]);
  });
});

describe("a list without a row's URL", () => {
  const Job = objectOf({ id: integer, state: text });
  const listOfJobs = (row) => ({
    get: operation(listOf(row), { parameters: [query("page")] }),
    post: operation(row, { body: row }),
  });
  const oneJob = { get: operation(ref("Job")), delete: operation() };
  async function storeAt(list, rowPath, row = ref("Job")) {
    const { report } = await load(documentOf({ [list]: listOfJobs(row), [rowPath]: oneJob }, { Job, Export: Job }));
    return report
      .split("\n")
      .find((line) => line.includes(`(${list})`))
      .split("): ")[1];
  }

  it.each([
    ["/exports/jobs", "/backups/jobs/{id}", ref("Job")],
    ["/jobs", "/backups/jobs/{id}", ref("Job")],
    ["/v1/exports/jobs", "/v1/exports/archived/jobs/{id}", ref("Job")],
    ["/sites/{site}/jobs", "/sites/{site}/backups/jobs/{id}", ref("Job")],
    ["/exports/jobs", "/jobs/{id}", ref("Export")],
    ["/exports", "/backups/exports/jobs/{id}", ref("Job")],
  ])("%s does not borrow %s", async (list, rowPath, row) => {
    expect(await storeAt(list, rowPath, row)).toBe("list, create");
  });

  it.each([
    ["/sites/{site}/jobs", "/jobs/{id}"],
    ["/me/jobs", "/jobs/{id}"],
    ["/exports/jobs", "/exports/job/{id}"],
  ])("%s has its rows at %s", async (list, rowPath) => {
    expect(await storeAt(list, rowPath)).toBe("list, get, create, delete");
  });
});

describe("a write", () => {
  const row = objectOf({ id: integer, name: text, url: text });
  const withWrites = (ofList, ofRow) =>
    documentOf({
      "/hooks": { get: operation(listOf(row)), ...ofList },
      "/hooks/{id}": { get: operation(row), ...ofRow },
    });
  const put = operation(row, { body: objectOf({ name: text, url: text }) });
  const patchOf = (fields) => operation(row, { body: objectOf(fields), operationId: "rotate" });

  it.each(["secret", "url"])(
    "by PATCH of %s alone, beside a PUT of the row, is an action of its own",
    async (field) => {
      const { stores, report } = await load(withWrites({}, { put, patch: patchOf({ [field]: text }) }));
      const hook = { id: 1, name: "A", url: "/a" };
      const sent = [];
      const save = ({ method, body }) => void sent.push([method, body]);
      await withRoutes(
        { "GET /hooks/1": () => hook, "PUT /hooks/1": save, "PATCH /hooks/1": (request) => save(request) ?? hook },
        async () => {
          await stores.hooks.action.update({ params: { id: 1 }, body: { name: "B" } });
          await stores.hooks.action.rotate({ params: { id: 1 }, body: { [field]: "s" } });
        },
      );
      expect(sent).toEqual([
        ["PUT", { name: "B", url: "/a" }],
        ["PATCH", { [field]: "s" }],
      ]);
      expect(report).toContain("PATCH /hooks/{id} takes little of a row");
    },
  );

  it("by PATCH of the row's fields is the update, beside a PUT too", async () => {
    const { report } = await load(withWrites({}, { put, patch: patchOf({ "name?": text, "url?": text }) }));
    expect(report).toContain("hooks (/hooks): list, get, update, replace\n");
    expect(report).not.toContain("by PUT");
  });

  it.each([[{ data: listOf(objectOf({ name: text })) }], [{ hooks: listOf(row), "dryRun?": { type: "boolean" } }]])(
    "by POST of several rows is no create",
    async (fields) => {
      const post = operation(undefined, { body: objectOf(fields), operationId: "addMany" });
      expect(await actionsOf(withWrites({ post }, {}), "hooks")).toEqual(["list", "get", "addMany"]);
    },
  );

  it("by POST of a row that has only a list is a create", async () => {
    const lines = listOf(objectOf({ count: integer }));
    const paths = collection("/orders", objectOf({ id: integer, lines }), { body: objectOf({ lines }) });
    expect(await actionsOf(documentOf(paths), "orders")).toContain("create");
  });
});

describe("a list with a since parameter", () => {
  const rows = [1, 2, 3].map((id) => ({ id }));
  async function requestsFor(parameters, answer, headers?) {
    const get = operation(listOf(objectOf({ id: integer })), { parameters, headers });
    const { stores } = await load(documentOf({ "/plants": { get } }));
    let result;
    await withRoutes({ "GET /plants": (request) => answer(request.query, request.json) }, async (api) => {
      const list = await useResourceList(stores.plants);
      while (list.hasMore.value && !list.error.value) await list.loadMore();
      result = {
        ids: list.rows.value.map(({ id }) => id),
        queries: api.takeLog().map((line) => line.split("?")[1] ?? ""),
      };
    });
    return result;
  }
  const after = (id) => rows.filter((row) => row.id > Number(id)).slice(0, 2);

  it.each([
    ["since", integer, undefined],
    ["since", text, "Only rows with an ID greater than this."],
    ["since_id", text, undefined],
  ])("is paged by the last row's id in %s", async (name, schema, description) => {
    expect(await requestsFor([query(name, schema, { description })], (asked) => after(asked.get(name)))).toEqual({
      ids: [1, 2, 3],
      queries: ["", `${name}=2`, `${name}=3`],
    });
  });

  it("follows its Link header, where it has one", async () => {
    const answer = (asked, json) =>
      json(after(asked.get("since")), 200, asked.has("since") ? {} : { link: '</plants?since=2>; rel="next"' });
    expect(await requestsFor([query("since")], answer, { Link: { schema: text } })).toEqual({
      ids: [1, 2, 3],
      queries: ["", "since=2"],
    });
  });

  it("goes back by max_id, where the newest come first", async () => {
    const before = (asked) =>
      rows
        .toReversed()
        .filter(({ id }) => id < (asked.get("max_id") ?? 9))
        .slice(0, 2);
    expect((await requestsFor([query("since_id"), query("max_id")], before)).ids).toEqual([3, 2, 1]);
  });

  it.each([
    [{ ...text, format: "date-time" }, undefined],
    [text, undefined],
    [integer, "A Unix timestamp."],
  ])("takes it for a filter where it may be a time: %j", async (schema, description) => {
    expect((await requestsFor([query("since", schema, { description })], () => rows)).queries).toEqual([""]);
  });
});
