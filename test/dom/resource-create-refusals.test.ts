import { createResource } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { withApi } from "../support/books";
import { task, taskShape } from "../support/tasks";

const tasks = createResource({ name: "tasks", url: "/tasks", shape: taskShape });
const body = { title: "New", status: "open" };

it("fails a create that is redirected to a login page", () =>
  withApi(
    ({ method, json, res }) => {
      if (method === "POST") return json(undefined, 302, { location: "/login" });
      res.writeHead(200, { "content-type": "text/html" }).end("<!doctype html><html><body>Log in</body></html>");
    },
    () => expect(tasks.action.create({ body })).rejects.toThrow(/HTML/),
  ));

it.each([
  { success: false, error: "Title taken" },
  { data: null, errors: ["Title taken"] },
])("fails a create that is answered 200 with %j", (reply) =>
  withApi(
    () => reply,
    () => expect(tasks.action.create({ body })).rejects.toThrow(/tasks\.create/),
  ),
);

it("fetches a created row with the query that it was created with", () =>
  withApi(
    ({ method, query }) => (method === "POST" ? { id: 5 } : task(5, { title: query.get("tenant") ?? "Another's" })),
    async () => expect((await tasks.action.create({ query: { tenant: "b" }, body })).title).toBe("b"),
  ));

it("takes the id that was sent over a count of inserted rows", () =>
  withApi(
    ({ method, path }) => (method === "POST" ? 1 : task(Number(path.split("/")[2]))),
    async () => expect((await tasks.action.create({ body: { ...body, id: 50 } })).id).toBe(50),
  ));

it("takes no old row for the new one where Location is the collection", () =>
  withApi(
    ({ method, json }) => (method === "POST" ? json(undefined, 201, { location: "/tasks" }) : [task(1)]),
    async () => expect((await tasks.action.create({ body })).title).toBe("New"),
  ));

it("has the id of a Location whose row may not be read", () =>
  withApi(
    ({ method, json }) => (method === "POST" ? json(undefined, 201, { location: "/tasks/5" }) : json({}, 403)),
    async () => expect((await tasks.action.create({ body })).id).toBe(5),
  ));

it("shows no default in place of a sent field that a create's light reply leaves out", () =>
  withApi(
    ({ method }) => (method === "POST" ? { id: 5, ...body } : task(5, body)),
    async () => expect((await tasks.action.create({ body: { ...body, labels: ["a"] } })).labels).toEqual(["a"]),
  ));
