import { configureStores, createStore } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";

it("gives a store that is in use already the default identifier that is configured later", () => {
  const store = createStore({
    name: "tags",
    model: ({ many }) => ({ list: many(z.object({ id: z.number(), key: z.string(), uses: z.number() })) }),
  });
  testScope().run(() => {
    store.model.list.set(["a", "b"].map((key) => ({ id: 0, key, uses: 0 })));
    configureStores({ model: { identifier: "key" } });
    store.model.list.patch({ key: "b", uses: 1 });
    expect(store.model.list.value.map(({ uses }) => uses)).toEqual([0, 1]);
  });
});
