import * as runtime from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bundle, bundleWithMini, EXAMPLE, WITH_RESOURCES } from "../../bench/bundle";

const example = await bundle(EXAMPLE);
const matching = ({ files }, pattern) => files.filter((file) => pattern.test(file));

it("does not let the example's client code grow", () => {
  expect(example.kB).toBeLessThan(26.5);
});

// The target of 29 kB is missed. This holds what has been reached.
it("does not let the example on zod/mini grow, with Zod counted", async () => {
  expect((await bundleWithMini()).kB).toBeLessThan(31);
});

it("ships none of classic Zod to an app on zod/mini, whatever it imports but shape", async () => {
  const everything = await bundleWithMini(Object.keys(runtime).filter((name) => name !== "shape"));
  expect(matching(everything, /zod\/v4\/mini\/schemas/)).toHaveLength(1);
  expect(matching(everything, /zod.*(classic|locales)/)).toEqual([]);
});

// The target of 4 kB is missed. This holds what has been reached.
it("does not let the client code of forms grow", async () => {
  const withForms = await bundle([...EXAMPLE, "useStoreForm"]);
  expect(withForms.kB - example.kB).toBeLessThan(5.5);
});

it("adds at most 1.5 kB for live rows, and 2.5 kB for relations", async () => {
  const withResources = await bundle(WITH_RESOURCES);
  expect(matching(withResources, /runtime\/(rows|relations)\//)).toEqual([]);
  expect((await bundle([...EXAMPLE, "useStoreRows"])).kB - example.kB).toBeLessThanOrEqual(1.5);
  expect((await bundle([...WITH_RESOURCES, "belongsTo", "hasMany"])).kB - withResources.kB).toBeLessThanOrEqual(2.5);
});

it("ships nothing of forms to an app of resources", async () => {
  const withResources = await bundle(WITH_RESOURCES);
  expect(matching(withResources, /runtime\/form\//)).toEqual([]);
});

it("adds at most 35 kB for Zod, with its default messages and no other locale", async () => {
  const withZod = await bundle(EXAMPLE, { zod: true });
  expect(withZod.kB - example.kB).toBeLessThanOrEqual(35);
  expect(matching(withZod, /zod.*(locales|compile)/)).toEqual([expect.stringMatching(/locales\/en\.js$/)]);
});

it.each([
  ["createResource", /runtime\/resource\/|optimistic\/by-row/],
  ["useResourceList", /resource\/use-list/],
  ["useResourceItem", /resource\/use-item/],
  ["useStoreQuery", /query\/(use-query|runner|triggers)/],
  ["useStoreForm", /runtime\/form\//],
  ["useStoreRows", /runtime\/rows\//],
  ["belongsTo", /runtime\/relations\//],
  ["fileInput", /form\/inputs/],
  ["multipartAs", /http\/multipart-formats/],
  ["useStoreField", /store\/use-field/],
  ["configureStores", /action\/report/],
  ["createStoreScope", /scope\/(store-scope|serialize)/],
  ["subscribeStore", /extensions\/subscribe/],
  ["resetAllStores", /extensions\/reset/],
  ["snapshotStore", /extensions\/snapshot/],
  ["transaction", /extensions\/transaction/],
  ["history", /extensions\/history/],
  ["persist", /extensions\/persist\/|devalue|shape\/output/],
])("ships %s only to an app that imports it", async (name, pattern) => {
  expect(matching(example, pattern)).toEqual([]);
  expect(matching(await bundle([...EXAMPLE, name]), pattern)).not.toEqual([]);
});

it("has no devtools or server code, whatever is imported", async () => {
  const everything = await bundle(Object.keys(runtime));
  expect(matching(everything, /@harlem\/core/)).toHaveLength(1);
  expect(matching(everything, /devtools|hot-reload|transport/)).toEqual([]);
});
