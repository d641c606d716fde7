import { expect, it } from "vitest";
import { bundle, WITH_RESOURCES } from "../../bench/bundle";

const withResources = await bundle(WITH_RESOURCES);
const withOffline = await bundle([...WITH_RESOURCES, "offline", "useOfflineQueue"]);
const offlineFiles = ({ files }) => files.filter((file) => /runtime\/offline\/|node_modules\/idb\//.test(file));

it("ships the queue, and idb, only to an app that imports it", async () => {
  expect(offlineFiles(withOffline).length).toBeGreaterThan(5);
  expect(offlineFiles(withResources)).toEqual([]);
  expect(offlineFiles(await bundle([...WITH_RESOURCES, "persist", "resetAllStores", "useStoreForm"]))).toEqual([]);
});
