import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, it } from "vitest";
import { importDocument } from "../../src/cli/import";
import { tracker } from "../cli/samples";
import { nuxt, ROOT, run } from "../support/app";
import { exportedNames } from "../support/compile";
import { examplesOf, guideFiles, writeFiles } from "../support/docs";

const paths = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const pages = new Map(paths.map((path) => [join(ROOT, path), readFileSync(join(ROOT, path), "utf8")]));
/** The examples of these pages are files of one app each. */
const OF_WHOLE_APPS = ["docs/guide.md", "docs/back-office.md"];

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
    ...guideFiles(),
    "openapi.json": JSON.stringify(tracker),
    "app/components/BookList.vue": "<template><p /></template>",
    // Shows that the check sees these files, and their auto-imports.
    "app/examples/mistake.vue":
      '<template>{{ bookStore.view.nope }}</template>\n<script setup lang="ts">bookStore.view.nope;</script>',
  };
  const clashes = [];
  for (const page of paths.filter((path) => !OF_WHOLE_APPS.includes(path))) {
    for (const { language, code, file, line } of examplesOf(page)) {
      if (language !== "ts" && language !== "vue") continue;
      // A module that opens with its path goes there, so that others can use what it exports.
      const place = (language === "ts" && file) || `app/examples/${basename(page)}-line-${line}.${language}`;
      if (place in files) clashes.push(`${page}: ${place}`);
      files[place] = language === "ts" ? `${code}export {};` : code;
    }
  }
  expect(clashes, "examples that would replace another").toEqual([]);
  writeFiles(dir, files);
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

it("shows the back office's code as the tested app has it", () => {
  const excerpts = examplesOf("docs/back-office.md").filter(({ language }) => language !== "sh");
  expect(excerpts.length).toBeGreaterThan(2);
  for (const { file, code } of excerpts) {
    expect(readFileSync(join(ROOT, "examples/back-office", file), "utf8")).toContain(code.replace(/.*\n/, ""));
  }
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
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = [...pages].flatMap(([path, text]) =>
    [...text.matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => [
      file ? join(dirname(path), file) : path,
      anchor,
    ]),
  );
  expect(links.length).toBeGreaterThan(30);
  expect(
    links.filter(([file, anchor]) => !existsSync(file) || (anchor && !anchors(pages.get(file)).includes(anchor))),
  ).toEqual([]);
});
