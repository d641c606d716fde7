import { shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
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
