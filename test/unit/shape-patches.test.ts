import { createResource, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { serve } from "../support/server";
import { failure, wire } from "./wire";

const blank = z.codec(z.string(), z.string().optional(), { decode: (s) => s || undefined, encode: (s) => s ?? "" });
const defaulted: [string, z.ZodType][] = [
  ["a coerced boolean", z.coerce.boolean().default(true).nullable()],
  ["a coerced string", z.coerce.string().prefault("x").readonly()],
  ["a lazy field", z.lazy(() => z.coerce.boolean().default(true))],
  ["a union", z.union([z.coerce.boolean().default(true), z.null()])],
  ["a caught field", z.coerce.boolean().default(true).catch(true)],
  ["a codec", blank.default("x").nullable()],
  ["a one-way transform", z.string().default("x").transform(Number)],
];

it.each(defaulted)("leaves %s with a default out of a resource's update of another field", async (_, active) => {
  const server = await serve(({ body }) => body);
  const users = createResource({
    name: "users",
    url: "/users",
    shape: shape({ id: z.number(), name: z.string(), active }),
  });
  const scope = testScope({ action: { endpoint: server.url } });
  await scope.run(() => users.action.update({ params: { id: 1 }, body: { name: "Ada" } }));
  expect(server.requests[0].body).toEqual({ name: "Ada" });
});

it.each(defaulted)("leaves %s with a default out of a partial input, at any depth", async (_, active) => {
  const settings = z.object({ name: z.string(), active }).partial();
  const { call, sent } = await wire({ request: { input: z.object({ settings }).extend(settings.shape) } });
  await call("send", { body: { name: "Ada", settings: {} } });
  expect(sent().body).toEqual({ name: "Ada", settings: {} });
});

it("refuses a nested object that lacks a coerced field, and makes up no value for it", async () => {
  const input = z.object({ settings: z.object({ active: z.coerce.boolean().default(true) }) });
  const { call } = await wire({ request: { input } });
  expect((await failure(call("send", { body: { settings: {} } }))).message).toContain('"settings.active" is missing');
});
