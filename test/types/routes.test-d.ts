import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { createSelectSchema } from "drizzle-zod";
import type { H3Event } from "h3";
import type { H3Event as H3v2Event } from "h3-v2";
import { readShapeBody, readShapeQuery } from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";

declare const event: H3Event | H3v2Event;

const id = z.number().meta({ readonly: true });
const invoice = z.object({
  id,
  revision: id,
  dueAt: z.date(),
  note: z.string().nullable().optional(),
  lines: z.array(z.object({ id, total: id, count: z.number().default(1) })).default([]),
});

it("leaves the read-only fields out of a body, but for nested identifiers", async () => {
  expectTypeOf(await readShapeBody(event, invoice)).branded.toEqualTypeOf<{
    dueAt: Date;
    note?: string | null;
    lines: { id?: number; count: number }[];
  }>();
});

it("makes optional what a patch may lack, and has the fields in keep", async () => {
  const body = await readShapeBody(event, invoice, { partial: true, keep: ["revision", "lines.total"] });
  expectTypeOf(body).branded.toEqualTypeOf<{
    revision?: number;
    dueAt?: Date;
    note?: string | null;
    lines?: { id?: number; total: number; count?: number }[];
  }>();
  // @ts-expect-error The schema has no such field.
  await readShapeBody(event, invoice, { keep: ["version"] });
});

it("types a body by a schema of drizzle-zod", async () => {
  const table = sqliteTable("t", {
    id: integer().primaryKey(),
    at: integer({ mode: "timestamp" }).notNull(),
    note: text(),
  });
  const shape = createSelectSchema(table, { id: (field) => field.meta({ readonly: true }) });
  expectTypeOf(await readShapeBody(event, shape)).branded.toEqualTypeOf<{ at: Date; note: string | null }>();
  expectTypeOf((await readShapeBody(event, createSelectSchema(table))).id).toEqualTypeOf<number | undefined>();
});

it("gives a query the schema's output", async () => {
  const query = await readShapeQuery(event, z.object({ page: z.int().default(1) }));
  expectTypeOf(query).toEqualTypeOf<{ page: number }>();
});
