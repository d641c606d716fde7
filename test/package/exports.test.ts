import * as runtime from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { exportedNames } from "../support/compile";

// A released name stays. When one of these fails, add to the snapshot; never take from it.

it("keeps every exported value, and every member of the enums", () => {
  const described = Object.entries(runtime).map(([name, value]) => [
    name,
    typeof value === "function" ? "function" : value,
  ]);
  expect(Object.fromEntries(described)).toMatchSnapshot();
});

it("keeps every exported type", () => {
  const names = exportedNames();
  expect(names.filter((name) => !(name in runtime)).sort()).toMatchSnapshot();
});
