import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { importDocument } from "../../src/cli/import";
import { tracker } from "../cli/samples";
import { nuxt, ROOT, run } from "../support/app";
import { exportedNames } from "../support/compile";

const paths = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const pages = new Map(paths.map((path) => [join(ROOT, path), readFileSync(join(ROOT, path), "utf8")]));

async function typeErrors(dir) {
  await nuxt("prepare", dir);
  const output = await run(
    join(ROOT, "node_modules/.bin/vue-tsc"),
    ["-p", ".nuxt/tsconfig.json", "--noEmit"],
    dir,
  ).then(() => "", String);
  return output.split("\n").filter((line) => line.includes("error TS"));
}

it("has examples that type-check, together as one Nuxt app", { timeout: 420_000 }, async () => {
  const dir = join(ROOT, ".tmp/docs");
  const files = {
    "package.json": '{ "type": "module" }',
    "nuxt.config.ts": 'export default defineNuxtConfig({ modules: ["../../src/module"] });',
    "openapi.json": JSON.stringify(tracker),
    "app/components/BookList.vue": "<template><p /></template>",
    // Shows that the check sees these files, and their auto-imports.
    "app/examples/mistake.vue":
      '<template>{{ bookStore.view.nope }}</template>\n<script setup lang="ts">bookStore.view.nope;</script>',
  };
  for (const [path, text] of pages) {
    for (const { 1: language, 2: code, index } of text.matchAll(/^```(ts|vue)\n([^]*?)^```/gm)) {
      const place = `app/examples/${path.split("/").pop()}-line-${text.slice(0, index).split("\n").length}.${language}`;
      // An example that opens with its path goes there, so that others can use what it exports.
      files[/^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? place] = language === "ts" ? `${code}export {};` : code;
    }
  }
  rmSync(dir, { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  }
  await importDocument({ source: join(dir, "openapi.json"), out: join(dir, "app/stores/api") });
  expect(Object.keys(files).length).toBeGreaterThan(30);
  expect(await typeErrors(dir)).toEqual(Array(2).fill(expect.stringMatching(/mistake\.vue.*'nope' does not exist/)));
});

it.each([
  "stores/talks.ts",
  "components/TalkForm.vue",
  "pages/talks/index.vue",
  "pages/talks/new.vue",
  "pages/talks/[id].vue",
])("shows %s as the tested app on Nuxt UI has it", (path) => {
  const code = readFileSync(join(ROOT, "test/backends/nuxt-ui/app", path), "utf8");
  expect(pages.get(join(ROOT, "docs/nuxt-ui.md"))).toContain(code);
});

it("names every export in the reference", () => {
  const names = exportedNames();
  const reference = pages.get(join(ROOT, "docs/reference.md"));
  expect(names).toContain("createStore");
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(reference))).toEqual([]);
});

it("has no broken link", () => {
  const anchors = (text = "") =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w ]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = [...pages].flatMap(([path, text]) =>
    [...text.matchAll(/\]\((?!https:)([^)#]+)#?([^)]*)\)/g)].map(([, file, anchor]) => [
      join(dirname(path), file),
      anchor,
    ]),
  );
  expect(links.length).toBeGreaterThan(30);
  expect(
    links.filter(([file, anchor]) => !existsSync(file) || (anchor && !anchors(pages.get(file)).includes(anchor))),
  ).toEqual([]);
});
