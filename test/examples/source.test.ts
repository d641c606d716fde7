import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, run } from "../support/app";
import { APP } from "./support/build";

const sources = globSync("{app,server,shared}/**/*.{ts,vue}", { cwd: APP });

it("has no cast, no any and no watch", () => {
  const escapes = /\bas (?!const\b)[A-Za-z{(]|\bany\b|@ts-|@vue-|[\w)\]]!(?!=)|\bwatch\w*\(/;
  const codeOf = (path) => readFileSync(join(APP, path), "utf8").replace(/\/\/.*|\/\*[^]*?\*\//g, "");
  expect(sources.length).toBeGreaterThan(30);
  expect(sources.filter((path) => escapes.test(codeOf(path)))).toEqual([]);
});

it("passes vue-tsc, with its pages, its routes and what they share", { timeout: 600_000 }, async () => {
  let checked = "";
  for (const part of ["app", "server"]) {
    const options = ["-p", `.nuxt/tsconfig.${part}.json`, "--noEmit", "--listFiles"];
    checked += (await run(join(ROOT, "node_modules/.bin/vue-tsc"), options, APP)).stdout;
  }
  expect(sources.filter((path) => !checked.includes(join(APP, path)))).toEqual([]);
});
