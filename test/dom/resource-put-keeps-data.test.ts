import { createResource, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { withApi } from "../support/books";
import { task, taskShape } from "../support/tasks";

const byPut = { url: "/rows", routes: { update: { method: "PUT" } } } as const;

it("loads the row for a PUT with the call's query", () => {
  const tasks = createResource({ ...byPut, name: "tasks", shape: taskShape });
  return withApi(
    ({ method, query, body }) =>
      method === "PUT" ? body : task(1, { title: query.get("locale") === "de" ? "Hallo" : "Hello" }),
    async ({ requests }) => {
      await tasks.action.update({ params: { id: 1 }, query: { locale: "de" }, body: { status: "closed" } });
      expect(requests[1]!.body).toMatchObject({ title: "Hallo", status: "closed" });
    },
  );
});

it("keeps the fields that the shape lacks inside a nested object that a PUT changes", () => {
  const personShape = shape((f) => ({ id: f.number(), address: f.object({ city: f.string() }) }));
  const people = createResource({ ...byPut, name: "people", shape: personShape });
  return withApi(
    ({ body }) => body ?? { id: 1, address: { city: "Bonn", street: "High Street" } },
    async ({ requests }) => {
      await people.action.update({ params: { id: 1 }, body: { address: { city: "Kiel" } } });
      expect(requests[1]!.body).toEqual({ id: 1, address: { city: "Kiel", street: "High Street" } });
    },
  );
});

it("leaves the old member's fields out of a PUT that makes the row another member", () => {
  const paymentShape = z.discriminatedUnion("kind", [
    z.object({ id: z.number(), kind: z.literal("card"), last4: z.string() }),
    z.object({ id: z.number(), kind: z.literal("bank"), iban: z.string() }),
  ]);
  const payments = createResource({ ...byPut, name: "payments", shape: paymentShape });
  return withApi(
    ({ body }) => body ?? { id: 1, kind: "card", last4: "4242" },
    async ({ requests }) => {
      await payments.action.update({ params: { id: 1 }, body: { kind: "bank", iban: "DE1" } });
      expect(requests[1]!.body).toEqual({ id: 1, kind: "bank", iban: "DE1" });
    },
  );
});
