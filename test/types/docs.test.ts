import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, it } from "vitest";
import { importDocument } from "../../src/cli/import";
import { tracker } from "../cli/samples";
import { nuxt, ROOT, run } from "../support/app";
import { examplesOf, guideFiles, writeFiles } from "../support/docs";

const paths = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true }).flatMap((name) =>
    name.endsWith(".md") ? `docs/${name}` : [],
  ),
];
const pages = new Map(paths.map((path) => [join(ROOT, path), readFileSync(join(ROOT, path), "utf8")]));
/** The examples of these pages are files of one app each. */
const OF_WHOLE_APPS = ["docs/tutorial.md", "docs/how-to/back-office.md"];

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
    // Shows that the check sees these files, and their auto-imports.
    "app/examples/mistake.vue":
      '<template>{{ bookStore.view.nope }}</template>\n<script setup lang="ts">bookStore.view.nope;</script>',
  };
  const clashes = [];
  for (const page of paths.filter((path) => !OF_WHOLE_APPS.includes(path))) {
    for (const { language, code, file, line } of examplesOf(page)) {
      if (language !== "ts" && language !== "vue") continue;
      // An example that opens with its path goes there, so that the others of its page can use it.
      const place = (file !== "app/app.vue" && file) || `app/examples/${basename(page)}-line-${line}.${language}`;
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
  expect(pages.get(join(ROOT, "docs/how-to/nuxt-ui.md"))).toContain(code);
});

it("shows the back office's code as the tested app has it", () => {
  const excerpts = examplesOf("docs/how-to/back-office.md").filter(({ language }) => language !== "sh");
  expect(excerpts.length).toBeGreaterThan(2);
  for (const { file, code } of excerpts) {
    expect(readFileSync(join(ROOT, "examples/back-office", file), "utf8")).toContain(code.replace(/.*\n/, ""));
  }
});

it("has no example that uses what another page declares", () => {
  const codeOf = (page) =>
    examplesOf(page)
      .flatMap(({ language, code }) => (language === "ts" || language === "vue" ? code : []))
      .join("\n")
      .replace(/<template>[^]*?^<\/template>|\/\/ .*|"[^"\n]*"|`[^`\n]*`/gm, "");
  const ownPages = paths.filter((path) => path !== "docs/how-to/back-office.md");
  const exportsOf = (page) => [...codeOf(page).matchAll(/^export (?:const|type) (\w+)/gm)].map(([, name]) => name);
  const names = ownPages.flatMap(exportsOf);
  const borrowed = ownPages.flatMap((page) => {
    const code = codeOf(page);
    const isUsed = (name) => new RegExp(`(?<![\\w.])${name}\\b(?!:)`).test(code);
    const isDeclared = (name) => new RegExp(`(const|type|import) (\\{[^}]*)?\\b${name}\\b`).test(code);
    return names.filter((name) => isUsed(name) && !isDeclared(name)).map((name) => `${page}: ${name}`);
  });
  expect(names).toContain("bookStore");
  expect(borrowed).toEqual([]);
});

it("quotes errors in the troubleshooting page as the source has them", () => {
  const source = readdirSync(join(ROOT, "src"), { recursive: true })
    .flatMap((name) => (name.endsWith(".ts") ? readFileSync(join(ROOT, "src", name), "utf8") : []))
    .join("\n");
  const quotes = [...pages.get(join(ROOT, "docs/troubleshooting.md")).matchAll(/^\| "(.*?)" /gm)];
  expect(quotes.length).toBeGreaterThan(5);
  expect(quotes.map(([, quote]) => quote).filter((quote) => !source.includes(quote))).toEqual([]);
});

it("links to every page", () => {
  const indexes = ["README.md", "docs/reference/README.md"].flatMap((index) =>
    [...pages.get(join(ROOT, index)).matchAll(/\]\(([^)#]+)/g)].map(([, file]) => join(dirname(index), file)),
  );
  expect(paths.filter((path) => !indexes.includes(path))).toEqual(["README.md"]);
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
