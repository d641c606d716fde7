import { createStore, isError, shape, useStoreAction, useStoreModel } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { ref, watch } from "vue";
import { z } from "zod";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { failure, raw, wire } from "./wire";

// What docs/reference/harlemify.md says of this module.

const noteShape = shape((f) => ({ id: f.number(), text: f.string().nullable(), tag: f.string().optional() }));
const note = (id, text = "a") => ({ id, text });
const notes = (setup = {}) => wire({ shape: noteShape, ...setup });

/** Runs `use` on a store that needs no server. */
function local(use, config = {}) {
  const store = createStore({
    name: "notes",
    model: ({ one, many }) => ({
      current: one(noteShape),
      list: many(noteShape),
      groups: many(noteShape, { kind: "record" }),
    }),
    ...config,
  });
  const scope = testScope();
  return scope.run(() => use(store.model, store, scope.run));
}

describe("what is sent", () => {
  it("has nulls, a nested query in brackets, and the config's headers and query beside the request's", async () => {
    const { call, sent } = await notes({
      config: { headers: { a: "1", gone: "1" }, query: { a: 1 } },
      request: { headers: { b: "2", gone: null }, query: { b: 2 } },
    });
    await call("send", { body: { text: null }, query: { none: null, e: { x: 1 } } });
    expect(decodeURI(sent().url)).toBe("/send?a=1&b=2&none=&e[x]=1");
    expect([sent().body, sent().headers.a, sent().headers.b, sent().headers.gone]).toEqual([
      { text: null },
      "1",
      "2",
      undefined,
    ]);
  });

  it("has no body where none is given, and a colon inside a segment as it is", async () => {
    const { call, sent } = await notes({ request: { url: "/v:n/:a.:ext" } });
    await call("send", { params: { n: 1, a: "x", ext: "json" } });
    expect([sent().path, sent().text]).toEqual(["/v:n/x.:ext", ""]);
  });

  it("goes to an absolute URL alone, without the configured headers", async () => {
    const other = await notes();
    const { call } = await notes({ config: { headers: { key: "1" } }, request: { url: `${other.server.url}/x` } });
    await call("read");
    expect([other.sent().path, other.sent().headers.key]).toEqual(["/x", undefined]);
  });
});

describe("what is stored", () => {
  it("has nested aliases and dates decoded, and no unknown field", async () => {
    const row = shape({ inner: z.object({ at: z.date().meta({ alias: "made_at" }) }) });
    const { call, current } = await wire({ shape: row, reply: { inner: { made_at: "1970-01-01" }, extra: 1 } });
    await call("get");
    expect(current()).toEqual({ inner: { at: new Date(0) } });
  });

  it("is the reply's row after a unique ADD, and goes by the URL after a 204", async () => {
    const { call, list } = await notes({
      rows: [note(1), note(2)],
      reply: ({ method, json }) => (method === "POST" ? note(1, "new") : json(undefined, 204)),
    });
    await call("create", { commit: { options: { unique: true } } });
    await call("update", { params: { id: 1 }, body: { tag: "t" } });
    expect(await call("delete", { params: { id: 2 } })).toEqual({ list: { id: 2 } });
    expect(list()).toEqual([{ id: 1, text: "new", tag: "t" }]);
    expect(await call("get", { commit: { mode: "reset" } })).toEqual({ current: null });
  });

  it("takes null in a deep patch, and merges a record's rows by id", () => {
    local(({ current, groups }) => {
      current.set(note(1));
      current.patch({ text: null }, { deep: true });
      groups.set({ a: [note(1)] });
      groups.patch({ a: [{ id: 1, tag: "t" }] }, { deep: true });
      expect([current.value, groups.value]).toEqual([note(1, null), { a: [{ ...note(1), tag: "t" }] }]);
    });
  });

  it("has the first of two added rows with one id, and the last of two patches, by either spelling", () => {
    local(({ list }) => {
      list.add([note(1), note(1, "b")], { unique: true });
      expect(list.value).toEqual([note(1)]);
      list.patch([note(1, "c"), note("1", "d")]);
      expect(list.value).toEqual([note(1, "d")]);
    });
  });

  it("has no write of a cancelled handler", async () => {
    const add = async ({ model, payload }) => model.list.add(note(await payload));
    const action = ({ handler }) => ({ add: handler(add, { concurrent: "cancel" }) });
    await local(
      async (model, store, run) => {
        const [error] = await Promise.all([
          failure(store.action.add({ payload: 1 })),
          store.action.add({ payload: 2 }),
        ]);
        expect([error.name, run(() => model.list.value)]).toEqual(["AbortError", [note(2)]]);
      },
      { action },
    );
  });

  it("starts as zero values, with undefined and null where a field allows them", () => {
    const model = ({ one }) => ({ current: one(z.object(noteShape.shape)) });
    local(({ current }) => expect(current.value).toStrictEqual({ id: 0, text: null, tag: undefined }), { model });
  });
});

describe("what fails", () => {
  it("has a model's default and identifier in its options, and not on the definition", () => {
    let definition;
    const options = { identifier: "text", default: () => [note(1)] };
    local(() => {}, { model: ({ many }) => ({ list: (definition = many(noteShape, options)) }) });
    expect([definition.default, definition.identifier, definition.options]).toEqual([undefined, undefined, options]);
  });

  it.each(["add", "remove"])("refuses %s on a one model", (method) => {
    local(({ current }) => expect(() => current[method](note(1))).toThrow("no mode of a one model"));
  });

  it.each([
    ['"id" is missing', { request: { url: "/notes/:id" } }],
    ['"user" is missing', { request: { url: "/:user-id" } }],
    ["not valid JSON", { reply: raw("{") }],
    ["timed out", { reply: () => {}, config: { timeout: 20 } }],
  ])("is a call, where %s", async (cause, setup) => {
    const { call } = await notes(setup);
    expect((await failure(call("read", { params: { "user-id": 1 } }))).message).toContain(cause);
  });

  it("is a write that names no row, a change in place, and a name that is taken or unknown", () => {
    local(({ list, current }) => {
      expect(() => list.remove({})).toThrow("empty matcher");
      expect(() => list.set(null)).toThrow("got null");
      expect(() => list.patch({ text: "b" })).toThrow('no "id"');
      current.set(note(1));
      expect(() => (current.value.text = "b")).toThrow(TypeError);
      const twin = createStore({ name: "notes", model: ({ many }) => ({ list: many(noteShape) }) });
      expect(() => twin.model.list.value).toThrow("two different stores");
    });
    const action = ({ api }) => ({ read: api.get({ url: "/" }, { model: "none", mode: "set" }) });
    expect(() => createStore({ name: "other", action })).toThrow('no model "none"');
  });

  it("is the second of two bound or isolated calls, but not an isolated one beside a shared one", async () => {
    const { call, scope, store } = await notes({ config: { concurrent: "block" } });
    const { execute } = scope.run(() => useStoreAction(store, "send", { isolated: true }));
    const bound = () => call("send", { bind: { status: ref("idle") } });
    const outcomes = await Promise.allSettled([bound(), bound(), execute(), execute()]);
    expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled", "rejected"]);
  });
});

describe("an error", () => {
  it("has no status after a network failure, which is repeated once, unlike a 409", async () => {
    const broken = await notes({ reply: ({ res }) => void res.destroy() });
    const conflict = await notes({ reply: raw("{}", "application/json", 409) });
    const errors = await Promise.all([failure(broken.call("read")), failure(conflict.call("read"))]);
    expect(errors.map(({ status }) => status)).toEqual([undefined, 409]);
    expect([broken.server.requests.length, conflict.server.requests.length]).toEqual([2, 1]);
    expect([isError(errors[0]), errors[0].message.startsWith("[shapestore]")]).toEqual([true, true]);
  });

  it("is a commit's when a transformer throws", async () => {
    const { call } = await notes();
    expect((await failure(call("read", { transformer: { response: () => JSON.parse("{") } }))).name).toBe(
      "ActionCommitError",
    );
  });

  it("is thrown at once by a compose function, which else gives its value", () => {
    const compose = () => ({ parse: (text) => JSON.parse(text) });
    local(
      (_, store) => {
        expect(store.compose.parse("1")).toBe(1);
        expect(() => store.compose.parse("{")).toThrow(SyntaxError);
      },
      { compose },
    );
  });

  it("is a warning in the log by default, where a patch took a parent's id for its row's", async () => {
    const { call, scope, store, current } = await notes({
      reply: { text: "b" },
      actions: (api) => ({ own: api.patch({ url: "/teams/:team/owner" }, { model: "current", mode: "patch" }) }),
    });
    scope.run(() => store.model.current.set(note(1)));
    await call("own", { params: { team: 2 } });
    expect([current(), takeLogs()]).toEqual([note(1), [expect.stringContaining("rowFromUrl")]]);
  });
});

describe("hooks and timing", () => {
  it("runs hooks once, with lower-case headers, and gives post the error alone", async () => {
    const [pre, post] = [vi.fn(), vi.fn()];
    const request = { hooks: { pre, post }, headers: { "X-Key": "1" }, retry: { delay: 0 } };
    const { call, server } = await notes({ request, reply: raw("{}", "application/json", 503) });
    const error = await failure(call("read"));
    expect(server.requests).toHaveLength(2);
    expect(pre.mock.calls).toEqual([[{ request: expect.objectContaining({ headers: { "x-key": "1" } }) }]]);
    expect(post.mock.calls).toEqual([[{ request: expect.objectContaining({ error }) }]]);
  });

  it("ignores a transformer's signal and a global $fetch, and gives transform the changed request", async () => {
    vi.stubGlobal("$fetch", () => Promise.reject(new Error("Stubbed")));
    onTestFinished(() => void vi.unstubAllGlobals());
    const transform = (_, { request }) => note(request.query.id);
    const { call } = await notes({
      actions: (api) => ({ own: api.get({ url: "/" }, { model: "current", mode: "set", transform }) }),
    });
    const request = (given) => ({ ...given, query: { id: 5 }, signal: AbortSignal.abort() });
    expect(await call("own", { transformer: { request } })).toEqual({ current: note(5) });
  });

  it("is pending at once, through a reset, until the last call ends, and idle after an abort", async () => {
    const { scope, store, server } = await notes({ reply: () => {} });
    const { execute, status, reset, abort } = scope.run(() => useStoreAction(store, "send"));
    const first = execute();
    reset();
    expect(status.value).toBe("pending");
    const request = await server.request(0);
    const second = execute();
    request.json({});
    await first;
    expect(status.value).toBe("pending");
    abort();
    expect(await second).toBeUndefined();
    const alone = execute();
    abort();
    await alone;
    expect(status.value).toBe("idle");
  });

  it("gives post an ActionApiError after a network failure, with the raw error as its cause", async () => {
    const post = vi.fn();
    const { call } = await notes({ request: { hooks: { post } }, reply: ({ res }) => void res.destroy() });
    await failure(call("send"));
    expect(post.mock.calls[0][0].request.error).toMatchObject({ name: "ActionApiError", cause: expect.any(TypeError) });
  });

  it("sends nothing for a call that is cancelled in the same tick", async () => {
    const { call, server } = await notes();
    const controller = new AbortController();
    const cancelled = failure(call("send", { signal: controller.signal }));
    controller.abort();
    await Promise.all([cancelled, call("read")]);
    expect(server.requests.map(({ path }) => path)).toEqual(["/read"]);
  });

  it("gives a handler models of its own, the private ones too", async () => {
    const model = ({ many }) => ({ list: many(noteShape), hidden: many(noteShape, { private: true }) });
    const action = ({ handler }) => ({ look: handler(({ model }) => ({ model })) });
    await local(
      async (shown, store) => {
        const { model } = await store.action.look();
        expect([model === shown, Object.keys(model), Object.keys(shown)]).toEqual([
          false,
          ["list", "hidden"],
          ["list"],
        ]);
      },
      { model, action },
    );
  });

  it.each(["debounce", "throttle"])("does not wait under %s where there is no window", (option) => {
    local(({ current }, store) => {
      const { set } = useStoreModel(store, "current", { [option]: 60_000 });
      for (const id of [1, 2]) set(note(id));
      expect(current.value).toEqual(note(2));
    });
  });

  it("builds a lazy store at the first use of a member", () => {
    const model = vi.fn(({ many }) => ({ list: many(noteShape) }));
    local(
      ({ list }) => {
        expect(model).not.toHaveBeenCalled();
        expect(list.value).toEqual([]);
      },
      { lazy: true, model },
    );
  });

  it("wakes no watcher for an equal value", () => {
    const watcher = vi.fn();
    local(({ current }) => {
      watch(() => current.value, watcher, { flush: "sync" });
      current.set(note(1));
      current.set(note(1));
    });
    expect(watcher).toHaveBeenCalledOnce();
  });
});
