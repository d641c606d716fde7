import { stringify } from "devalue";
import { createStore } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { testScope } from "../support/books";
import { serve } from "../support/server";

const KEY = 'k3y/with+odd="characters"&more-than-forty-of-them';
const { action } = createStore({ name: "probe", action: ({ api }) => ({ get: api.get({ url: "/", retry: 0 }) }) });

/** What a page gets of a reply with this status and body. */
async function inPage(status, body, config = {}) {
  const api = await serve((request) => request.json(typeof body === "function" ? body(request) : body, status));
  const scope = testScope({ action: { serverEndpoint: api.url, serverHeaders: { "x-api-key": KEY }, ...config } });
  await scope.run(() => action.get()).catch(() => {});
  const state = scope.serialize();
  return { data: state.stores.probe.actions.get.data, text: stringify(state) };
}

describe("a 4xx body in a page", () => {
  it.each([
    ["as it is", KEY],
    ["in upper case", KEY.toUpperCase()],
    ["as in a URL", encodeURIComponent(KEY)],
    ["as in JSON", JSON.stringify(KEY).slice(1, -1)],
    ["as in PHP's JSON", JSON.stringify(KEY).slice(1, -1).replaceAll("/", "\\/")],
    ["as in HTML", KEY.replace("&", "&amp;").replaceAll('"', "&quot;")],
    ["in Base64", btoa(KEY).replace(/=+$/, "")],
    ["cut short", KEY.slice(0, 24)],
  ])("has no secret that is echoed %s", async (_, echo) => {
    const { data } = await inPage(400, { errors: [{ text: `bad ${echo} (twice: ${echo})` }], [echo]: 1 });
    expect(data).toEqual({ errors: [{ text: "bad [hidden] (twice: [hidden])" }], "[hidden]": 1 });
  });

  it("has neither the token of a header function nor a password, but keeps other headers' values", async () => {
    const headers = () => ({
      authorization: `Basic ${btoa("ada:open-sesame")}`,
      "x-csrf-token": "c5rf-c5rf",
      "x-tenant": "northwind",
    });
    const { data } = await inPage(401, ["open-sesame", "c5rf-c5rf", "northwind"], { headers });
    expect(data).toEqual(["[hidden]", "[hidden]", "northwind"]);
  });

  it("has a short secret hidden where it stands alone, and not inside words or sentences", async () => {
    const serverHeaders = { "x-version": "2", "x-client": "shop", "x-pin": "40417788" };
    const { data } = await inPage(422, ["2", "at least 2 letters", "client shop", "shopping", 40417788], {
      serverHeaders,
    });
    expect(data).toEqual(["[hidden]", "at least 2 letters", "client [hidden]", "shopping", "[hidden]"]);
  });

  it("has the endpoint's host unless that is private", async () => {
    const api = await serve(({ json, headers }) => json({ see: `http://${headers.host}/help` }, 404));
    const shown = async (endpoint) => (await inPage(404, {}, { endpoint, serverEndpoint: api.url })).data.see;
    expect([await shown("/api"), await shown(api.url)]).toEqual(["[hidden]/help", `${api.url}/help`]);
  });

  it("keeps the messages of fields called request, config and headers, and drops a trace and a dumped request", async () => {
    const errors = {
      request: ["is required"],
      config: { port: ["is taken"] },
      headers: ["too many"],
      file: ["too large"],
    };
    const debug = { exception: "NotFound", file: "/srv/app.php", line: 7, request: { url: "/", headers: { a: "b" } } };
    expect((await inPage(422, { message: "Invalid", errors, ...debug })).data).toEqual({ message: "Invalid", errors });
  });
});

describe("a 5xx body in a page", () => {
  it.each([
    ["a message", { message: "Back at noon" }],
    ["problem details", { type: "about:blank", title: "Down", status: 503, detail: "Soon", traceId: "00-1" }],
    ["a nested error", { error: { code: "busy", message: "Try again" }, retry_after: 30 }],
  ])("keeps %s", async (_, body) => {
    expect((await inPage(503, body)).data).toEqual(body);
  });

  it("keeps no field but the allowed ones, and no text of several lines", async () => {
    const body = { message: "Failed", env: { DB: "postgres://db" }, detail: "Error: x\n  at run (/srv/app.js:1)" };
    expect((await inPage(500, body)).data).toEqual({ message: "Failed" });
  });

  it.each([
    ["Laravel", { message: "select 1", exception: "QueryException", file: "/srv/a.php", line: 1, trace: [] }],
    ["Rails", { error: "select 1", traces: { "Application Trace": [] } }],
    ["Express", { error: { message: "select 1", stack: "Error" } }],
    ["ASP.NET", { Message: "select 1", ExceptionType: "SqlException" }],
    ["a database driver", { message: "select 1", sqlState: "42S22" }],
    ["GraphQL", { errors: [{ message: "select 1", extensions: { stacktrace: [] } }] }],
  ])("keeps nothing of a debug page of %s", async (_, body) => {
    const { data, text } = await inPage(500, body);
    expect([data, text.includes("answered 500"), text.includes("select 1")]).toEqual([undefined, true, false]);
  });
});

it("keeps an API key out of a read's result in a page, and leaves a tenant's name in it", async () => {
  const serverHeaders = { "x-api-key": "the-api-key", "x-tenant": "northwind" };
  const { text } = await inPage(200, ({ headers }) => [headers["x-api-key"], headers["x-tenant"]], { serverHeaders });
  expect([text.includes("the-api-key"), text.includes("northwind")]).toEqual([false, true]);
});
