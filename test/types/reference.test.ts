import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { renderReference } from "../../scripts/reference/render.mjs";
import { ROOT } from "../support/app";
import { exportedNames } from "../support/compile";

let pages;
beforeAll(async () => void (pages = await renderReference(ROOT)), 180_000);

it("has the reference that the source gives", () => {
  for (const [path, text] of Object.entries(pages)) {
    expect(readFileSync(join(ROOT, path), "utf8"), `${path} is out of date. Run npm run reference.`).toBe(text);
  }
});

it("names every export in the reference", () => {
  const names = exportedNames();
  expect(names).toContain("createStore");
  expect(names.filter((name) => !pages["docs/reference/exports.md"].includes(`\`${name}\``))).toEqual([]);
});

it("gives an option its type, its default and its meaning", () => {
  const row = pages["docs/reference/forms.md"].split("\n").find((line) => line.startsWith("| `debounce`"));
  expect(row.split(/ *\| */).slice(1, -1)).toEqual(["`debounce`", "`number`", "800", expect.stringMatching(/\w+\.$/)]);
});
