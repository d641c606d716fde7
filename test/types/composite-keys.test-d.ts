import { belongsTo, createResource, createStore, useResourceItem, useResourceList } from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import * as z from "zod";

const shape = z.object({ region: z.string(), year: z.number(), amount: z.number() });
const prices = createResource({ name: "prices", url: "/prices", shape, identifier: ["region", "year"] });

it("names a row by each field of its key", () => {
  void prices.action.update({ params: { region: "EU", year: 2027 }, body: { amount: 5 } });
  // @ts-expect-error `year` is missing.
  void prices.action.delete({ params: { region: "EU" } });
  // @ts-expect-error It has no `id`.
  void prices.action.get({ params: { id: 1 } });
  void useResourceItem(prices, () => ({ region: "EU", year: "2027" }));
  // @ts-expect-error One value names no row.
  void useResourceItem(prices, 7);
  // @ts-expect-error The shape has no `month`.
  createResource({ name: "prices", url: "/prices", shape, identifier: ["region", "month"] });
  createStore({ name: "plain", model: ({ many }) => ({ list: many(shape, { identifier: ["region", "year"] }) }) });
});

it("needs no params for a field that the URL has too", () => {
  const nested = createResource({ name: "n", url: "/regions/:region/prices", shape, identifier: ["region", "year"] });
  void useResourceItem(nested, { region: "EU", year: 2027 });
});

it("joins by an object of the fields, or by one field for each", () => {
  const order = z.object({ id: z.number(), price: shape.omit({ amount: true }), region: z.string(), year: z.number() });
  const orders = createResource({ name: "orders", url: "/orders", shape: order });
  const include = { byObject: belongsTo(prices, "price"), byFields: belongsTo(prices, ["region", "year"]) };
  const row = useResourceList(orders, {}, { include }).rows.value[0]!;
  expectTypeOf(row.byFields?.amount).toEqualTypeOf<number | undefined>();
  expectTypeOf(row.byObject?.amount).toEqualTypeOf<number | undefined>();
  // @ts-expect-error One number is no id of a price.
  void useResourceList(orders, {}, { include: { price: belongsTo(prices, "year") } });
});
