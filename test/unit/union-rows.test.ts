import { createResource, createStore, shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { withApi } from "../support/books";
import { withRest } from "../support/rest";

const base = z.object({ id: z.number(), paid: z.date().meta({ alias: "paid_at" }), note: z.string().optional() });
const card = z.object({ kind: z.literal("card"), last4: z.string() });
const bank = z.object({ kind: z.literal("bank"), iban: z.string() });
const members = [base.extend(card.shape), base.extend(bank.shape)];
const SHAPES = [
  ["a discriminated union", z.discriminatedUnion("kind", members)],
  ["a union", shape(z.union(members))],
  ["an intersection with a union", base.and(z.discriminatedUnion("kind", [card, bank]))],
];

const iso = "2026-03-04T00:00:00.000Z";
const paid = new Date(iso);
const byCard = { id: 1, kind: "card", last4: "4242" };
const byBank = { id: 1, kind: "bank", iban: "NO93" };
const params = { id: 1 };

it.each(SHAPES)("keeps %s in one and many, and takes a patch of a shared field and of the member", (_, rowShape) =>
  withApi(
    ({ method, body }) => (method === "GET" ? [{ ...byCard, paid_at: iso }] : body),
    async (server) => {
      const store = createStore({
        name: "payments",
        model: ({ one, many }) => ({ list: many(rowShape), open: one(rowShape) }),
        action: ({ api }) => ({
          list: api.get({ url: "/payments" }, { model: "list", mode: "set" }),
          save: api.patch({ url: "/payments/:id" }, { model: "list", mode: "patch" }, { model: "open", mode: "patch" }),
        }),
      });
      store.model.open.set((await store.action.list()).list[0]);
      const both = () => [store.model.list.value[0], store.model.open.value];

      const later = new Date("2027-01-01");
      await store.action.save({ params, body: { paid: later } });
      expect(server.requests[1].body).toEqual({ paid_at: later.toISOString() });
      expect(both()).toEqual(Array(2).fill({ ...byCard, paid: later }));
      await store.action.save({ params, body: { ...byBank, paid } });
      expect(both()).toEqual(Array(2).fill({ ...byBank, paid }));
    },
  ),
);

it.each(SHAPES)("makes a resource of %s, and replaces a row whole that becomes another member", (_, rowShape) =>
  withRest(
    async (api) => {
      const payments = createResource({ name: "payments", url: "/payments", shape: rowShape, optimistic: true });
      await payments.action.get({ params });
      await payments.action.list();
      expect(payments.view.list.value).toEqual([{ ...byCard, paid, note: "Detail" }]);

      api.rows[0] = { ...byBank, paid_at: iso };
      await payments.action.list();
      expect(payments.view.list.value).toEqual([{ ...byBank, paid }]);

      await expect(payments.action.create({ body: { kind: "card", iban: "NO93", paid } })).rejects.toThrow(/not valid/);
      await payments.action.create({ body: { kind: "bank", iban: "SE45", paid } });
      await payments.action.update({ params: { id: 2 }, body: { iban: "DK50" } });
      expect(api.rows[1]).toEqual({ id: 2, kind: "bank", iban: "DK50", paid_at: iso });
      expect(payments.view.list.value[1]).toEqual({ id: 2, kind: "bank", iban: "DK50", paid });
    },
    [{ ...byCard, paid_at: iso, note: "Detail" }],
    { list: (rows) => rows.map((row) => ({ ...row, note: undefined })) },
  ),
);
