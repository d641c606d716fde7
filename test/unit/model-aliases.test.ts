import { shape, useStoreModel } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { wire } from "./wire";

it("gives each kind of model the aliases of its top-level fields", async () => {
  const name = z.string().meta({ alias: "full_name" }).optional();
  const { store, scope } = await wire({ shape: shape({ id: z.number(), name, boss: z.object({ name }) }) });
  scope.run(() => {
    const { current, list, groups } = store.model;
    const limited = useStoreModel(store, "current", { debounce: 10 });
    for (const { aliases } of [current, list, groups, groups.at("a"), limited]) {
      expect(aliases()).toEqual({ name: "full_name" });
    }
  });
});

it("gives none for a shape that has none", async () => {
  const { store, scope } = await wire({ shape: shape({ id: z.number() }) });
  expect(scope.run(() => store.model.list.aliases())).toEqual({});
});
