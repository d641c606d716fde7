import { gzipSync } from "node:zlib";
import { ActionApiError, shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { book, bookShape } from "../support/books";
import { failure, raw, wire } from "./wire";

const JSON_TYPE = "application/json";
const rows = [book(1, { title: "Café Müller" })];
const text = JSON.stringify(rows);
const utf16 = (value: string) => Buffer.from(value, "utf16le");

it.each<[string, string | Buffer, string | null, RegExp]>([
  ["an HTML page", "<!doctype html><p>Sign in", "text/html", /is HTML/],
  ["HTML declared as JSON", "\n<html></html>", JSON_TYPE, /is HTML, not JSON/],
  ["JSON cut short", text.slice(0, -5), JSON_TYPE, /cut short/],
  ["JSON with a comment", `// rows\n${text}`, JSON_TYPE, /not valid JSON/],
  ["NaN", '[{"id":1,"title":"A","price":NaN}]', JSON_TYPE, /not valid JSON/],
  ["nothing", "", JSON_TYPE, /is empty/],
  ["white space", "\r\n", JSON_TYPE, /is empty/],
  ["null", "null", JSON_TYPE, /is null, expected a list/],
  ["a file", text, "application/pdf", /is a file \(application\/pdf\)[^]*Check the URL/],
  ["undeclared Latin-1", Buffer.from(text, "latin1"), JSON_TYPE, /encoding utf-8.*charset/],
  ["undeclared UTF-16", utf16('[{"id":1}]'), JSON_TYPE, /encoding utf-8.*charset/],
])("refuses %s for a SET, names the cause and asks once", async (_, body, type, message) => {
  const { call, list, server } = await wire({ reply: raw(body, type), rows: [book(9)] });
  const error = await failure(call("list"));
  expect(error.message).toMatch(message);
  expect(error.message).toContain("books.list");
  expect(list()).toEqual([book(9)]);
  expect(server.requests).toHaveLength(1);
});

it.each<[string, string | Buffer, string | null]>([
  ["a byte-order mark", `\uFEFF${text}`, JSON_TYPE],
  ["UTF-16LE with a mark", utf16(`\uFEFF${text}`), JSON_TYPE],
  ["UTF-16BE with a mark", utf16(`\uFEFF${text}`).swap16(), JSON_TYPE],
  ["declared UTF-16", utf16(text), `${JSON_TYPE}; charset=utf-16le`],
  ["declared Latin-1", Buffer.from(text, "latin1"), `${JSON_TYPE}; charset=iso-8859-1`],
  ["a quoted charset", Buffer.from(text, "latin1"), 'Application/JSON;Charset="ISO-8859-1"'],
  ["UTF-8 under a server's default of Latin-1", text, `${JSON_TYPE};charset=ISO-8859-1`],
  ["UTF-8 under a database's name for it", text, `${JSON_TYPE}; charset=utf8mb4`],
  ["Windows line ends and tabs", JSON.stringify(rows, null, "\t").replaceAll("\n", "\r\n"), JSON_TYPE],
  ["escaped letters", text.replace("é", "\\u00e9"), JSON_TYPE],
  ["a vendor's type", text, "application/vnd.api+json"],
  ["the type of a page", text, "text/html"],
  ["no type", text, null],
])("reads JSON with %s", async (_, body, type) => {
  const { call } = await wire({ reply: raw(body, type) });
  expect(await call("list")).toEqual({ list: rows });
});

it.each([
  ["windows-1252", [0x80, 0x93], "€“"],
  ["shift_jis", [0x93, 0xfa, 0x96, 0x7b], "日本"],
])("reads the letters of %s", async (charset, bytes, letters) => {
  const { call } = await wire({ reply: raw(Buffer.from([34, ...bytes, 34]), `${JSON_TYPE}; charset=${charset}`) });
  expect(await call("read")).toBe(letters);
});

it("keeps text exactly as it was sent, in any script", async () => {
  const titles = [
    " padded ",
    "no\u00a0break",
    "it’s",
    "Cafe\u0301",
    "كتاب",
    "本 📚",
    "a\0\t\r\n\u2028",
    "\uFEFFmark",
    "",
  ];
  const reply = titles.map((title, id) => book(id, { title }));
  expect(await (await wire({ reply })).call("list")).toEqual({ list: reply });
});

it("resolves to the reply itself when there is no commit", async () => {
  const read = async (...reply: Parameters<typeof raw>) => (await wire({ reply: raw(...reply) })).call("read");
  expect(await read("0")).toBe(0);
  expect(await read("", null, 204)).toBeUndefined();
  expect(await read("007", "text/plain")).toBe("007");
  const file = (await read(Buffer.from([0, 255]), "image/png")) as unknown as Blob;
  expect([file.type, [...(await file.bytes())]]).toEqual(["image/png", [0, 255]]);
});

async function loadField(field: z.ZodType, json: string) {
  const { call, current } = await wire({ shape: shape({ field }), reply: raw(`{"field":${json}}`) });
  await call("get");
  return current().field;
}

describe("a date field", () => {
  it.each([
    ["2026-03-04T10:00:00+01:00", "2026-03-04T09:00:00.000Z"],
    ["2026-03-04 10:00:00", "2026-03-04T10:00:00.000Z"],
    ["2026-03-04", "2026-03-04T00:00:00.000Z"],
    ["2026-03-04T10:00", "2026-03-04T10:00:00.000Z"],
    ["2026-03-04T10:00:00.1234567", "2026-03-04T10:00:00.123Z"],
    ["2026-03-04 10:00:00.5+02", "2026-03-04T08:00:00.500Z"],
    ["2026-03-04 10:00:00 -0530", "2026-03-04T15:30:00.000Z"],
    ["2026-03-04 10:00:00 UTC", "2026-03-04T10:00:00.000Z"],
    ["0001-01-01T00:00:00", "0001-01-01T00:00:00.000Z"],
  ])("reads %s", async (sent, read) => {
    expect(await loadField(z.date(), `"${sent}"`)).toEqual(new Date(read));
  });

  it.each(["03/04/2026", "4.3.2026", "2026-02-30", "0000-00-00 00:00:00", "2026-03-04T25:00", "", 1772618400])(
    "refuses %j",
    async (sent) => {
      const error = await failure(loadField(z.date(), JSON.stringify(sent)));
      expect(error.name).toBe("ShapeError");
      expect(error.message).toMatch(/"field" is .*expected a date[^]*ISO 8601/);
    },
  );
});

describe("numbers", () => {
  it.each([z.number(), z.bigint(), z.unknown()])("that lost digits are refused", async (field) => {
    expect((await failure(loadField(field, "9007199254740993"))).message).toMatch(
      /9007199254740993, too large to be exact.*string/,
    );
  });

  it.each<[string, z.ZodType, unknown]>([
    ['"9007199254740993"', z.bigint(), 9007199254740993n],
    ["-7", z.bigint(), -7n],
    ["9007199254740991", z.number(), Number.MAX_SAFE_INTEGER],
    ["6.02E+23", z.number(), 6.02e23],
    ['[1e30,"\\"9007199254740993",0.12345678901234567]', z.unknown(), [1e30, '"9007199254740993', 0.12345678901234566]],
  ])("read %s", async (json, field, value) => {
    expect(await loadField(field, json)).toEqual(value);
  });

  it.each(['""', '"0x10"', '"1,000"', "1.5", "true"])("a bigint field refuses %s", async (json) => {
    expect((await failure(loadField(z.bigint(), json))).name).toBe("ShapeError");
  });
});

describe.each([true, "warn", false])("names of Object.prototype, under validate: %j", (validate) => {
  const fields = '{"__proto__":{"admin":true},"constructor":{"admin":true}}';
  const flag = z.object({ admin: z.boolean() });

  it.each([
    ["keys of a record", z.record(z.string(), flag)],
    ["fields of a loose object", z.looseObject({})],
    ["unknown data", z.unknown()],
  ])("stay plain data as %s", async (_, field) => {
    const { call, current } = await wire({ shape: shape({ field }), reply: raw(`{"field":${fields}}`) });
    await call("get", { validate });
    expect(Object.entries(current().field!).sort()).toEqual(Object.entries(JSON.parse(fields)));
    expect(current().field).not.toHaveProperty("admin");
    expect({}).not.toHaveProperty("admin");
  });

  it("change no prototype through a deep patch", async () => {
    const { call, list } = await wire({ shape: bookShape.loose(), rows: [book(1)], reply: raw(fields) });
    await call("update", { validate, params: { id: 1 }, commit: { options: { deep: true } } });
    expect(Object.getPrototypeOf(list()[0])).toBe(Object.prototype);
    expect({}).not.toHaveProperty("admin");
  });
});

it("reads a declared constructor, and __proto__ through an alias", async () => {
  const field = z.object({ parent: z.number().meta({ alias: "__proto__" }), constructor: z.number() });
  expect(await loadField(field, '{"__proto__":1,"constructor":2}')).toEqual({ parent: 1, constructor: 2 });
});

it("takes an absent field named constructor as absent", async () => {
  expect(Object.keys((await loadField(z.object({ constructor: z.string().optional() }), "{}")) as object)).toEqual([]);
});

describe("limits", () => {
  it("stop reading an endless reply", async () => {
    const { call, server } = await wire({
      config: { maxResponseBytes: 1000 },
      reply: ({ res }) => void res.write("[".padEnd(2000)),
    });
    expect((await failure(call("list"))).message).toMatch(/over 1000 bytes.*maxResponseBytes/);
    await expect.poll(() => server.requests[0]!.res.destroyed, { timeout: 10_000 }).toBe(true);
  });

  it("count the bytes after decompression, up to the call's own limit", async () => {
    const { call } = await wire({
      config: { maxResponseBytes: 1000 },
      reply: ({ res }) => void res.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("[]".padEnd(5000))),
    });
    expect((await failure(call("list"))).message).toContain("over 1000 bytes");
    expect(await call("list", { maxResponseBytes: 5000 })).toEqual({ list: [] });
  });

  const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);

  it("let a reply nest 256 deep", async () => {
    expect(JSON.stringify(await loadField(z.unknown(), nested(255)))).toBe(nested(255));
  });

  it.each([256, 100_000])("refuse a field nested %i deep", async (depth) => {
    expect((await failure(loadField(z.unknown(), nested(depth)))).message).toContain("nested over 256 deep");
  });
});

describe("parseResponse", () => {
  it("replaces JSON.parse, so that a large number can be kept", async () => {
    const { call } = await wire({
      shape: shape({ id: z.bigint() }),
      reply: raw('[{"id":9007199254740993}]'),
      config: { parseResponse: (json) => JSON.parse(json.replace(/\d{16,}/g, '"$&"')) },
    });
    expect(await call("list")).toEqual({ list: [{ id: 9007199254740993n }] });
  });

  it("is named when it throws, and the network is not blamed or asked again", async () => {
    const { call, server } = await wire({ config: { parseResponse: (json) => JSON.parse(json).data.rows } });
    expect((await failure(call("list"))).message).toMatch(/books\.list: .*parseResponse.*reading 'rows'/);
    expect(server.requests).toHaveLength(1);
  });
});

describe("an error status", () => {
  it.each([
    ["RFC 9457", "application/problem+json", { title: "Invalid", errors: [{ pointer: "#/title", detail: "Taken" }] }],
    ["Laravel", JSON_TYPE, { message: "Invalid", errors: { title: ["Taken"] } }],
    ["Rails", `${JSON_TYPE}; charset=utf-8`, { errors: { title: ["is taken"] } }],
    ["Django REST", JSON_TYPE, { title: ["Taken"], non_field_errors: ["No"] }],
    ["FastAPI", JSON_TYPE, { detail: [{ loc: ["body", "title"], msg: "Taken", type: "value_error" }] }],
  ])("keeps the body of %s in error.data", async (_, type, data) => {
    const { call } = await wire({ reply: raw(JSON.stringify(data), type, 422) });
    const error = await failure(call("create", { body: {} }));
    expect(error).toBeInstanceOf(ActionApiError);
    expect([error.status, error.data]).toEqual([422, data]);
    expect(error.message).toMatch(/books\.create: POST \/books answered 422/);
  });

  it("is reported even when its body is unreadable", async () => {
    const { call } = await wire({ reply: raw("<html>", JSON_TYPE, 403) });
    expect((await failure(call("list"))).status).toBe(403);
  });
});
