import * as runtime from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { bundle, bundleWithMini, EXAMPLE, WITH_RESOURCES } from "../../bench/bundle";

const example = await bundle(EXAMPLE);
const matching = ({ files }, pattern) => files.filter((file) => pattern.test(file));

/** The folders of the runtime that have code in a bundle. */
const foldersOf = ({ files }) => [...new Set(files.flatMap((file) => /runtime\/(\w+)\//.exec(file)?.[1] ?? []))].sort();

it("ships the core alone to an app of plain stores", () => {
  expect(foldersOf(example)).toEqual(
    "action data diagnostics http model nuxt optimistic query scope shape store view".split(" "),
  );
  expect(matching(example, /node_modules\/(?!@harlem\/)/)).toEqual([]);
});

it("ships none of classic Zod to an app on zod/mini, whatever it imports but shape", async () => {
  const everything = await bundleWithMini(Object.keys(runtime).filter((name) => name !== "shape"));
  expect(matching(everything, /zod\/v4\/mini\/schemas/)).toHaveLength(1);
  expect(matching(everything, /zod.*(classic|locales)/)).toEqual([]);
});

it.each(["useStoreForm", "useStoreRows"])("ships nothing of resources for %s on a plain store", async (name) => {
  expect(matching(await bundle([...EXAMPLE, name]), /runtime\/resource\//)).toEqual([]);
});

it("ships neither live rows nor relations nor storage to an app of resources", async () => {
  const withResources = await bundle(WITH_RESOURCES);
  expect(matching(withResources, /runtime\/(rows|relations|resource\/stored)\/|cache\/warnings/)).toEqual([]);
  expect(matching(await bundle([...WITH_RESOURCES, "persist"]), /resource\/stored\//)).not.toEqual([]);
});

it("ships nothing of forms to an app of resources", async () => {
  const withResources = await bundle(WITH_RESOURCES);
  expect(matching(withResources, /runtime\/form\//)).toEqual([]);
});

it("ships Zod with its default messages and no other locale", async () => {
  const withZod = await bundle(EXAMPLE, { zod: true });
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
