import { expect, it } from "vitest";
import { z } from "zod";
import { wire } from "./wire";

const json = "application/json";

it.each([
  [z.string(), "hello", '"hello"'],
  [z.string(), "123", '"123"'],
  [z.string(), "", '""'],
  [z.enum(["open"]), "open", '"open"'],
  [z.date(), new Date(0), '"1970-01-01T00:00:00.000Z"'],
  [z.bigint(), 7n, '"7"'],
])("sends a declared input that is text on the wire as a JSON string: %#", async (input, body, text) => {
  const { call, sent } = await wire({ request: { input } });
  await call("send", { body });
  expect([sent().headers["content-type"], sent().text]).toEqual([json, text]);
});

it.each([
  ["hello", undefined, "text/plain", "hello"],
  ['{"a":1}', undefined, json, '{"a":1}'],
  ["hello", "application/vnd.api+json; charset=utf-8", "application/vnd.api+json; charset=utf-8", '"hello"'],
  ["a,b", "text/csv", "text/csv", "a,b"],
])("sends the text %j under the type %s so that both agree", async (body, given, type, text) => {
  const { call, sent } = await wire();
  await call("send", { body, headers: { "Content-Type": given } });
  expect([sent().headers["content-type"], sent().text]).toEqual([type, text]);
});

it("leaves a declared text unquoted under a type that is not JSON", async () => {
  const { call, sent } = await wire({ request: { input: z.string(), headers: { "content-type": "text/markdown" } } });
  await call("send", { body: "# Hello" });
  expect(sent().text).toBe("# Hello");
});

it("does not quote an input that a transformer has serialized", async () => {
  const { call, sent } = await wire({ request: { input: z.object({ a: z.number() }) } });
  const request = (given) => ({ ...given, body: JSON.stringify(given.body) });
  await call("send", { body: { a: 1 }, transformer: { request } });
  expect(sent().body).toEqual({ a: 1 });
});
