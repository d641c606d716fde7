import { ActionCommitError, type CommitContext, shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { book, bookShape } from "../support/books";
import { failure, raw, wire } from "./wire";

const rows = [book(1), book(7), book(3)];
const noContent = raw("", null, 204);
const params = { id: 7 };
const ids = (list: readonly { id?: unknown }[]) => list.map((row) => row.id);

/** A store whose action `run` has these commits. */
const withCommits = (method: "get" | "patch" | "delete", url: string, reply: object, ...commits: object[]) =>
  wire({ rows, reply, actions: (api) => ({ run: api[method]({ url }, ...commits) }) });

describe("REMOVE", () => {
  const remove = { model: "list", mode: "remove" };

  it.each([
    ["204", noContent],
    ["{}", {}],
    ['{ "ok": true }', { ok: true }],
    ["OK", raw("OK", "text/plain")],
    ["a count", raw("1")],
    ["a row that does not fit", { id: 7, title: null }],
    ["the rows that are left", [book(1), book(3)]],
  ])("answered with %s removes that row alone", async (_, reply) => {
    const { call, list } = await wire({ rows, reply });
    await call("delete", { params });
    expect(ids(list())).toEqual([1, 3]);
  });

  it("goes by the URL's last parameter, given as text", async () => {
    const { call, list } = await withCommits("delete", "/teams/:id/members/:memberId", noContent, remove);
    await call("run", { params: { id: "1", memberId: "7" } });
    expect(ids(list())).toEqual([1, 3]);
  });

  it("prefers the reply's identifier to the URL", async () => {
    const { call, list } = await wire({ rows, reply: { id: 3 } });
    await call("delete", { params: { id: "latest" } });
    expect(ids(list())).toEqual([1, 7]);
  });

  it.each([
    [3, [1, 7]],
    [{ id: 3 }, [1, 7]],
    [{ title: "Book 3" }, [1, 7]],
    [[{ id: 1 }, { id: 3 }], [7]],
    [[1, 3], [7]],
    [[], [1, 7, 3]],
    [undefined, [1, 3]],
  ])("removes what transform names: %j", async (named, left) => {
    const { call, list } = await withCommits("delete", "/books/:id", {}, { ...remove, transform: () => named });
    await call("run", { params });
    expect(ids(list())).toEqual(left);
  });
});

it.each(["remove", "patch"])("%s fails when nothing names the row", async (mode) => {
  const { call, list } = await withCommits("patch", "/books", { title: "Book 7" }, { model: "list", mode });
  const error = await failure(call("run"));
  expect(error).toBeInstanceOf(ActionCommitError);
  expect(error.message).toMatch(/books\.run: no row.*"id".*transform/);
  expect(list()).toEqual(rows);
});

describe("PATCH", () => {
  const patch = { model: "list", mode: "patch" };
  const edited = [book(1), book(7, { title: "New" }), book(3)];

  it.each([
    ["204", noContent],
    ["{}", {}],
    ['{ "ok": true }', { ok: true }],
    ["the id", { id: 7 }],
  ])("answered with %s applies the sent fields", async (_, reply) => {
    const { call, list } = await wire({ rows, reply });
    await call("update", { params: { id: "7" }, body: { title: "New", notify: true } });
    expect(list()).toEqual(edited);
  });

  it.each([
    ["a loose shape", { shape: bookShape.loose() }],
    ["validate: false", { config: { validate: false } }],
  ])("takes { ok: true } for a confirmation with %s too", async (_, setup) => {
    const { call, list } = await wire({ rows, reply: { ok: true }, ...setup });
    await call("update", { params, body: { title: "New" } });
    expect(list()).toEqual(edited);
  });

  it("answered 204 applies output values, not their wire form", async () => {
    const { call, list } = await wire({
      shape: shape({ id: z.number(), at: z.date().meta({ alias: "seen_at" }) }),
      rows: [{ id: 7, at: new Date(0) }],
      reply: noContent,
    });
    await call("update", { params, body: { at: new Date(5) } });
    expect(list()).toEqual([{ id: 7, at: new Date(5) }]);
  });

  it("believes the reply over what was sent", async () => {
    const { call, list } = await wire({ rows, reply: { title: "New" } });
    await call("update", { params, body: { title: " new ", price: -1 } });
    expect(list()).toEqual(edited);
  });

  it.each([
    ["204", noContent],
    ["a count", { updated: 1 }],
    ["the parts", [{ id: 7, title: "New" }]],
  ])("of a list of parts, answered with %s, changes each row", async (_, reply) => {
    const { call, list } = await withCommits("patch", "/books", reply, patch);
    await call("run", { body: [{ id: 7, title: "New" }] });
    expect(list()).toEqual(edited);
  });

  it("by another field goes to the row in the URL, even when the body renames it", async () => {
    const { call, list } = await withCommits("patch", "/books/:title", noContent, {
      ...patch,
      options: { by: "title" },
    });
    await call("run", { params: { title: "Book 7" }, body: { title: "Book 3", price: 5 } });
    expect(list().map((row) => row.price)).toEqual([10, 5, 30]);
  });

  it("changes nothing for an absent row, or a one that holds another", async () => {
    const { call, list, current, scope, store } = await withCommits("patch", "/books/:id", book(9), patch, {
      model: "current",
      mode: "patch",
    });
    scope.run(() => store.model.current.set(book(1)));
    await call("run", { params: { id: 9 } });
    expect([list(), current()]).toEqual([rows, book(1)]);
  });
});

it("ADD replaces a row with the same identifier, in its place", async () => {
  const { call, list } = await wire({ rows, reply: [book(7, { title: "New" }), book(8)] });
  await call("create");
  expect(list()).toEqual([book(1), book(7, { title: "New" }), book(3), book(8)]);
});

it("RESET does not validate the reply", async () => {
  const reply = raw("<p>Bye", "text/html");
  const { call, current, scope, store } = await withCommits("delete", "/me", reply, {
    model: "current",
    mode: "reset",
  });
  scope.run(() => store.model.current.set(book(1)));
  expect(await call("run")).toEqual({ current: null });
  expect(current()).toBeNull();
});

describe("several commits", () => {
  const pick = (model: string, name: string) => ({ model, mode: "set", transform: (data: never) => data[name] });

  it("each get the reply and the call's context, and resolve by model", async () => {
    const transform = (data: { rows: object[] }, { params, request, view }: CommitContext<{ count: { value: 1 } }>) =>
      book(+params.id!, { title: request.method, price: view.count.value + data.rows.length });
    const { call } = await withCommits("get", "/home/:id", { rows: [book(2)] }, pick("list", "rows"), {
      model: "current",
      mode: "set",
      transform,
    });
    expect(await call("run", { params })).toEqual({ list: [book(2)], current: { id: 7, title: "GET", price: 4 } });
  });

  it.each([
    ["does not fit", pick("current", "top"), "ShapeError"],
    ["throws", { model: "current", mode: "set", transform: (data: never) => data["a"]["b"] }, "ActionCommitError"],
  ])("apply not at all when the last %s", async (_, last, name) => {
    const { call, list } = await withCommits("get", "/home", { rows: [], top: { id: 1 } }, pick("list", "rows"), last);
    expect(await failure(call("run"))).toMatchObject({ name, message: expect.stringContaining("books.run") });
    expect(list()).toEqual(rows);
  });
});

describe("a call's overrides", () => {
  it("change the mode and the options of all commits", async () => {
    const { call, list } = await wire({ rows, reply: [book(8)] });
    await call("list", { commit: { mode: "add", options: { prepend: true } } });
    expect(ids(list())).toEqual([8, 1, 7, 3]);
  });

  it("reach only the model that they name, and keep the definition's other options", async () => {
    const { call, list, groups } = await withCommits(
      "get",
      "/books",
      [book(8)],
      { model: "list", mode: "set", options: { prepend: true } },
      { model: "groups", mode: "set", key: "new" },
    );
    await call("run", { commit: { mode: { list: "add" }, options: { list: { unique: true } } } });
    expect([ids(list()), groups()]).toEqual([[8, 1, 7, 3], { new: [book(8)] }]);
  });
});

describe("a record model", () => {
  async function run(url: string, commit: object, reply: object, options?: object) {
    const { call, groups, scope, store } = await withCommits("patch", url, reply, { model: "groups", ...commit });
    scope.run(() => store.model.groups.set({ a: [book(1), book(7)], b: [book(7)] }));
    await call("run", options);
    return groups();
  }
  const key = ({ params }: CommitContext) => params.team;

  it.each([
    ["set", { c: [book(2)] }, { c: [book(2)] }],
    ["patch", { a: [book(2)] }, { a: [book(2)], b: [book(7)] }],
    ["add", { key: "c", value: [book(2)] }, { a: [book(1), book(7)], b: [book(7)], c: [book(2)] }],
    ["remove", noContent, { b: [book(7)] }],
  ])("takes %s as a whole", async (mode, reply, after) => {
    expect(await run("/teams/:team", { mode }, reply, { params: { team: "a" } })).toEqual(after);
  });

  it.each([
    ["set", [book(2)], [book(2)]],
    ["add", book(2), [book(1), book(7), book(2)]],
    ["patch", { price: 0 }, [book(1), book(7, { price: 0 })]],
    ["remove", noContent, [book(1)]],
    ["reset", noContent, []],
  ])("takes %s at one key", async (mode, reply, a) => {
    const after = await run("/teams/:team/books/:id", { mode, key }, reply, { params: { team: "a", id: 7 } });
    expect(after).toEqual({ a, b: [book(7)] });
  });

  it("takes 0 as a key, and refuses a missing one", async () => {
    expect(await run("/books", { mode: "set", key: 0 }, [])).toHaveProperty("0", []);
    expect((await failure(run("/books", { mode: "set", key }, []))).message).toMatch(/key for "groups" is missing/);
  });

  it("names the key of a row that does not fit", async () => {
    const error = await failure(run("/books", { mode: "set" }, { a: [], late: [{ id: 1 }] }));
    expect(error.message).toMatch(/books\.run.*"late".*row 0 \(id 1\)/);
  });

  it("keeps a key named __proto__ as plain data", async () => {
    const after = await run("/books", { mode: "set" }, raw(`{"__proto__":[${JSON.stringify(book(1))}]}`));
    expect(Object.entries(after)).toEqual([["__proto__", [book(1)]]]);
    expect(Object.getPrototypeOf(after)).toBe(Object.prototype);
  });

  it("sends its lists by the shape", async () => {
    const { call, sent } = await wire({
      shape: shape({ title: z.string().meta({ alias: "name" }) }),
      actions: (api) => ({ save: api.put({ url: "/teams" }, { model: "groups", mode: "set" }) }),
    });
    await call("save", { body: { title: [{ title: "A" }] } });
    expect(sent().body).toEqual({ title: [{ name: "A" }] });
  });
});
