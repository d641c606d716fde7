import { createResource, readShapeBody, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { H3_VERSIONS, serveRoute } from "../support/h3";
import { onScreen } from "../support/screen";

const shapeWith = (count, dueAt) =>
  z.object({ id: z.number(), dueAt: dueAt.meta({ alias: "due_at" }), lines: z.array(z.object({ count })) });

it.each(H3_VERSIONS)("a form shows at their fields what a route on %s refuses, and then saves", async (version) => {
  const stricter = shapeWith(z.number().max(5), z.date().min(new Date("2027-01-01"), "Choose a later day."));
  const { url } = await serveRoute(
    version,
    (event) => readShapeBody(event, stricter),
    ({ dueAt, lines }) => ({ id: 1, due_at: dueAt, lines }),
  );
  const invoices = createResource({ name: "invoices", url: "/invoices", shape: shapeWith(z.number(), z.date()) });
  const form = onScreen(testScope({ action: { endpoint: url } }), () => useStoreForm(invoices, "create"));

  Object.assign(form.values, { dueAt: new Date("2026-01-01"), lines: [{ count: 1 }, { count: 9 }] });
  await form.submit();
  expect(form.errors.value).toEqual({ dueAt: "Choose a later day.", "lines.1.count": "Enter at most 5." });

  Object.assign(form.values, { dueAt: new Date("2027-02-01"), lines: [{ count: 1 }] });
  await form.submit();
  expect([form.status.value, form.errors.value]).toEqual(["success", {}]);
});
