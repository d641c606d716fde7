import { once } from "node:events";
import { request } from "node:http";
import { readBody } from "h3";
import { readShapeBody, readShapeQuery } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { H3_VERSIONS, serveRoute } from "../support/h3";

const JSON_TYPE = { "content-type": "application/json" };
const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);

function formOf(...pairs) {
  const form = new FormData();
  for (const [name, value] of pairs) form.append(name, value);
  return form;
}

describe.each(H3_VERSIONS)("on %s", (version) => {
  const route = (options?, schema: z.ZodType = z.any()) =>
    serveRoute(version, (event) => readShapeBody(event, schema, options));

  it.each([
    ["text that is not JSON", "{title:", JSON_TYPE, 400],
    ["bytes that are not UTF-8", new Uint8Array([0x22, 0xff, 0x22]), JSON_TYPE, 400],
    ["a __proto__ key", '{"__proto__":{"admin":true}}', JSON_TYPE, 400],
    ["a nested and escaped __proto__ key", '{"a":[{"\\u005f_proto__":1}]}', JSON_TYPE, 400],
    ["a part named __proto__", formOf(["a[__proto__][admin]", "1"]), {}, 400],
    ["33 levels", nested(33), JSON_TYPE, 400],
    ["100,000 levels", nested(100_000), JSON_TYPE, 400],
    ["a part's name of 33 levels", formOf([`a${"[b]".repeat(32)}`, "1"]), {}, 400],
    ["a part's name of over 1,000 characters", formOf(["a".repeat(1001), "1"]), {}, 400],
    ["over 1 MB of text in multipart", formOf(["a", "9".repeat(2 ** 20)], ["b", "9"]), {}, 413],
    ["broken multipart", "--x\r\nnothing", { "content-type": "multipart/form-data; boundary=x" }, 400],
    ["multipart without a boundary", "x", { "content-type": "multipart/form-data" }, 400],
    ["plain text", "{}", { "content-type": "text/plain" }, 415],
    ["a type that only mentions JSON", "{}", { "content-type": "text/plain; application/json" }, 415],
    ["an HTML form's body", new URLSearchParams({ a: "1" }), {}, 415],
    ["a body without a type", new Blob(["{}"]), {}, 415],
    ["another charset", "{}", { "content-type": "application/json; charset=latin1" }, 415],
    ["a compressed body", "{}", { ...JSON_TYPE, "content-encoding": "gzip" }, 415],
    ["JSON of over 1 MB", JSON.stringify("x".repeat(2 ** 20)), JSON_TYPE, 413],
    ["over 100,000 values", JSON.stringify(Array(100_000).fill(0)), JSON_TYPE, 413],
    ["over 10,000 parts", formOf(...Array(10_001).fill(["a", "1"])), {}, 413],
  ])("refuses %s", async (_, body, headers, status) => {
    const { send, results } = await route();
    expect([(await send(body, headers)).status, results]).toEqual([status, []]);
  });

  it.each([
    ["32 levels", nested(32), JSON_TYPE],
    ["exactly 1 MB", JSON.stringify("x".repeat(2 ** 20 - 2)), JSON_TYPE],
    ["a byte order mark", "\uFEFF{}", JSON_TYPE],
    ["a type of JSON with a charset", "{}", { "content-type": "Application/Merge-Patch+JSON; charset=UTF-8" }],
    ["a file of 2 MB", formOf(["file", new File([new Uint8Array(2 ** 21)], "a")]), {}],
  ])("takes %s", async (_, body, headers) => {
    expect((await (await route()).send(body, headers)).status).toBe(200);
  });

  it("goes by the route's own limits", async () => {
    const { send } = await route({ maxBytes: 10, maxDepth: 2 });
    const replies = [await send("[[1]]"), await send("[[[1]]]"), await send('"123456789"')];
    expect(replies.map(({ status }) => status)).toEqual([200, 400, 413]);
  });

  it.each([
    ["says that it is too large", { "content-length": "5000000000" }, "["],
    ["grows too large with no stated length", {}, " ".repeat(2000)],
  ])("refuses a body that %s, before it has ended", async (_, headers, start) => {
    const { url } = await route({ maxBytes: 1000 });
    const sending = request(url, { method: "POST", headers: { ...JSON_TYPE, ...headers } });
    sending.on("error", () => {});
    sending.write(start);
    const [response] = await once(sending, "response");
    sending.destroy();
    expect(response.statusCode).toBe(413);
  });

  it("refuses a request without a body, unless the schema is optional", async () => {
    const shape = z.object({ a: z.string().optional() });
    expect((await (await route({}, shape)).send(undefined)).status).toBe(400);
    expect(await (await route({}, shape.optional())).send(undefined, {})).toEqual({ status: 200, value: undefined });
  });

  it.each(["null", "[]", '"a"', "1"])("refuses %s in place of an object, in a patch too", async (body) => {
    const shape = z.object({ a: z.string().optional() });
    expect((await (await route({ partial: true }, shape)).send(body)).status).toBe(422);
  });

  it("answers a great many bad values with the first 100", async () => {
    const shape = z.object({ lines: z.array(z.object({ a: z.string(), b: z.string(), c: z.string() })) });
    const { post } = await route({}, shape);
    const { status, errors } = await post({ lines: Array(1000).fill({}) });
    expect([status, Object.keys(errors).length]).toEqual([422, 100]);
    expect((await post({ lines: Array(99_000).fill({}) })).status).toBe(422);
  });

  it("reads one body twice, as a middleware and a route do", async () => {
    const shape = z.object({ a: z.number() });
    const read = async (event) => [await readShapeBody(event, shape), await readShapeBody(event, shape)];
    expect((await (await serveRoute(version, read)).post({ a: 1 })).value).toEqual([{ a: 1 }, { a: 1 }]);
  });

  it.each(["?__proto__[a]=1", "?a[__proto__]=1", `?a${"[b]".repeat(40)}=1`, "?a=%E0%A4%A"])(
    "refuses the query %s",
    async (query) => {
      const { request } = await serveRoute(version, (event) => readShapeQuery(event, z.looseObject({})));
      expect((await request(`/${query}`)).status).toBe(400);
    },
  );
});

it.each([
  ["before", async (event, read) => [await readBody(event), await read()]],
  ["after", async (event, read) => [await read(), await readBody(event)]],
])("shares the body with a readBody of h3 1 that comes %s it", async (_, both) => {
  const shape = z.object({ a: z.number() });
  const { post } = await serveRoute("h3 1", (event) => both(event, () => readShapeBody(event, shape)));
  expect((await post({ a: 1 })).value).toEqual([{ a: 1 }, { a: 1 }]);
});

it("says so when other code has used up the body on h3 2", async () => {
  const { post } = await serveRoute("h3 2", async (event) => {
    await event.req.text();
    return readShapeBody(event, z.any()).catch(String);
  });
  expect((await post({})).value).toMatch(/other code has read the body/);
});
