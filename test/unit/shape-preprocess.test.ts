import { shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { takeLogs } from "../support/console";
import { wire } from "./wire";

const name = z.string().meta({ alias: "full_name" });

it.each<[string, z.ZodType]>([
  ["z.preprocess", z.preprocess((text) => String(text).trim(), name).optional()],
  [
    "a pipe after a transform",
    z
      .string()
      .transform((text) => text.trim())
      .pipe(name),
  ],
])("finds a field by an alias that is inside %s", async (_, field) => {
  const { call, current } = await wire({ shape: shape({ name: field }), reply: { full_name: " Ada " } });
  await call("get");
  expect(current()).toEqual({ name: "Ada" });
});

const person = z.object({ name, born: z.date().optional() });
const onWire = { full_name: "Ada", born: "1815-12-10" };
const ada = { name: "Ada", born: new Date("1815-12-10") };
const fromText = (text) => JSON.parse(text);

it.each<[string, z.ZodType, unknown, unknown]>([
  ["passes on", z.preprocess((value) => value ?? {}, person), onWire, ada],
  ["parses", z.preprocess(fromText, person), JSON.stringify(onWire), ada],
  ["unwraps", z.preprocess(({ data }) => data, z.array(person)), { data: [onWire] }, [ada]],
  [
    "edits by the wire's names",
    z.preprocess((row) => ({ ...row, full_name: `${row.full_name}a` }), person),
    { ...onWire, full_name: "Ad" },
    ada,
  ],
  ["parses for a pipe", z.string().transform(fromText).pipe(person), JSON.stringify(onWire), ada],
  ["parses in a union", z.union([z.number(), z.preprocess(fromText, person)]), JSON.stringify(onWire), ada],
  [
    "parses for another",
    z.preprocess(fromText, z.array(z.preprocess(fromText, person))),
    JSON.stringify([JSON.stringify(onWire)]),
    [ada],
  ],
  [
    "reads as a date itself",
    z.preprocess((text) => new Date(`${text}T00:00+01:00`), z.date()),
    "2026-03-04",
    new Date("2026-03-03T23:00Z"),
  ],
])("decodes what a function %s, in a list and in a patch", async (_, field, json, value) => {
  const { call, list } = await wire({
    shape: shape({ id: z.number(), first: field, second: field.optional() }),
    reply: ({ method }) => (method === "GET" ? [{ id: 1, first: json }] : { id: 1, second: json }),
  });
  await call("list");
  await call("update", { params: { id: 1 } });
  expect(list()).toEqual([{ id: 1, first: value, second: value }]);
});

it("keeps the defaults and checks of such a shape, and leaves the app's schema as it is", async () => {
  let count = 0;
  const row = shape({
    serial: z.number().default(() => ++count),
    author: z.lazy(() => z.preprocess((value) => value, person)).refine(({ name }) => name !== "Bob"),
  });
  const reply = [{ author: onWire }, { author: { full_name: "Bob" } }, { author: onWire }];
  const { call, list } = await wire({ shape: row, reply, config: { validate: "drop" } });
  await call("list");
  expect(takeLogs()).toEqual([expect.stringContaining("row 1")]);
  expect(new Set(list().map(({ serial }) => serial)).size).toBe(2);
  expect(row.safeParse({ author: onWire }).success).toBe(false);
});
