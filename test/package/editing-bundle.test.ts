import { expect, it } from "vitest";
import { bundle, WITH_RESOURCES } from "../../bench/bundle";

const matching = ({ files }, pattern) => files.filter((file) => pattern.test(file));

it("ships neither locking nor the merge to an app of resources with an offline queue", async () => {
  expect(matching(await bundle([...WITH_RESOURCES, "offline"]), /runtime\/locking\/|data\/three-way/)).toEqual([]);
});

it("ships locking without forms and without the queue", async () => {
  const withLocking = await bundle([...WITH_RESOURCES, "locking"]);
  expect(matching(withLocking, /data\/three-way/)).toHaveLength(1);
  expect(matching(withLocking, /runtime\/(form|offline)\//)).toEqual([]);
});

it("ships autosave and the leave guard only to an app that imports them", async () => {
  const pattern = /form\/use-(autosave|leave-guard)/;
  const withForms = [...WITH_RESOURCES, "useStoreForm"];
  expect(matching(await bundle(withForms), pattern)).toEqual([]);
  expect(matching(await bundle([...withForms, "useAutosave", "useLeaveGuard"]), pattern)).toHaveLength(2);
});
