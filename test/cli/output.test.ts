import { copyFileSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { applyChanges } from "../../src/cli/output";
import { withRoutes } from "../support/routes";
import { tracker, TRICKS, tricky } from "./samples";
import { collection, documentOf, filesIn, folderWith, garden, generate, load, plant, ref, text } from "./support";

const withBeds = documentOf({ ...garden.paths, ...collection("/beds", ref("Bed")) }, { Plant: plant, Bed: plant });

it("touches no file in a second run, also where Git has changed the line ends", async () => {
  const { out, run } = await generate(tracker);
  writeFileSync(join(out, "index.ts"), filesIn(out)["index.ts"].replaceAll("\n", "\r\n"));
  const state = () => Object.entries(filesIn(out)).map(([path, source]) => [source, statSync(join(out, path)).ino]);
  const before = state();
  await run();
  expect(state()).toEqual(before);
});

it("adds one line for one new field", async () => {
  const { out, run } = await generate(garden);
  const lines = () => Object.values(filesIn(out)).flatMap((source) => source.split("\n"));
  const before = lines();
  await run(documentOf(garden.paths, { Plant: { ...plant, properties: { colour: text, ...plant.properties } } }));
  expect(lines().toSorted()).toEqual([...before, "  colour: z.string().optional(),"].sort());
});

it("takes back every change when a file cannot be moved into place", async () => {
  const { out } = await generate(garden);
  const state = () => [filesIn(out), readdirSync(out, { recursive: true }).sort()];
  const before = state();
  // The last move fails, since the one before it has put a file where its folder was.
  const written = new Map(["index.ts", "beds.ts", "pots", "pots/pot.ts"].map((path) => [path, "// New"]));
  expect(() => applyChanges(out, { written, removed: ["plants.ts"] })).toThrow(/nothing was written: .*rename/);
  expect(state()).toEqual(before);
});

it("checks without writing", async () => {
  const { out, run } = await generate(garden);
  const before = filesIn(out);
  expect((await run(garden, { check: true })).isOutOfDate).toBe(false);
  expect(await run(withBeds, { check: true })).toEqual({
    isOutOfDate: true,
    report: expect.stringContaining("beds.ts"),
  });
  expect(filesIn(out)).toEqual(before);
});

it("writes the named stores alone, with their shapes", async () => {
  const { out, run } = await generate(withBeds, { only: ["beds"] });
  expect(Object.keys(filesIn(out)).filter((path) => /plant|bed/.test(path))).toEqual([
    "beds.ts",
    "shapes/bed.ts",
    "shapes/bedInput.ts",
  ]);
  await expect(run(withBeds, { only: ["pots"] })).rejects.toThrow(
    'there is no store "pots".\nUse any of: beds, plants.',
  );
});

describe("the user's files", () => {
  it("stay when a store goes, even a copy of one of its files", async () => {
    const { out, run } = await generate(withBeds, {}, { "out/notes.ts": "// Mine", "out/shapes/mine.ts": "// Mine" });
    copyFileSync(join(out, "beds.ts"), join(out, "oldBeds.ts"));
    await run(garden);
    expect(
      Object.keys(filesIn(out))
        .filter((path) => /bed|notes|mine/i.test(path))
        .sort(),
    ).toEqual(["notes.ts", "oldBeds.ts", "shapes/mine.ts"]);
  });

  it.each(["beds.ts", "shapes/bed.ts", "package.json"])(
    "stop a run that needs the name %s, before it writes",
    async (path) => {
      const { out, run } = await generate(garden);
      writeFileSync(join(out, path), "{}");
      const before = filesIn(out);
      await expect(run(withBeds)).rejects.toThrow(`${path}: this is in the way`);
      expect(filesIn(out)).toEqual(before);
    },
  );

  it.each(["shapes", "plants.ts"])("are not reached through a link at %s", async (path) => {
    const { dir, run } = await generate(garden);
    const [out, elsewhere] = [join(dir, "linked"), folderWith()];
    mkdirSync(out);
    symlinkSync(path === "shapes" ? elsewhere : join(elsewhere, path), join(out, path));
    await expect(run(garden, { out })).rejects.toThrow("this is in the way");
    expect([readdirSync(elsewhere), readdirSync(out)]).toEqual([[], [path]]);
  });

  it("correct a resource and add to it, through any later run", async () => {
    const custom = `import { createResource } from "nuxt-shapestore/runtime";
      import { plantsOptions } from "./plants";
      export const plants = createResource({
        ...plantsOptions,
        identifier: "name",
        action: (factory) => ({ ...plantsOptions.action(factory), ping: factory.api.get({ url: "/ping" }) }),
      });`;
    const { out, run } = await generate(garden, {}, { "out/plants.custom.ts": custom });
    await run(documentOf({ ...garden.paths, "/plants/{id}/water": { post: {} } }, { Plant: plant }));
    const { plants } = await import(join(out, "index.ts"));
    await withRoutes({ "GET /plants": () => [{ id: 1, name: "Fern" }], "DELETE /plants/Fern"() {} }, async () => {
      await plants.action.list();
      await plants.action.delete({ params: { id: "Fern" } });
      expect(plants.view.list.value).toEqual([]);
    });
    expect(Object.keys(plants.action).slice(-2)).toEqual(["water", "ping"]);
    expect(filesIn(out)["plants.custom.ts"]).toBe(custom);
  });
});

describe("a document's text", () => {
  it.each([false, true])("is never code, nor a file outside the folder, with mini: %s", async (mini) => {
    const { dir, out, report } = await generate(tricky, { mini });
    const identifiers = new Set();
    function collect(node) {
      if (ts.isIdentifier(node)) identifiers.add(node.text);
      ts.forEachChild(node, collect);
    }
    for (const source of Object.values(filesIn(out)))
      collect(ts.createSourceFile("a.ts", source, ts.ScriptTarget.Latest));
    expect(["createResource", "globalThis", "ran"].map((name) => identifiers.has(name))).toEqual([true, false, false]);
    expect(Object.keys(filesIn(dir)).filter((path) => !/^out\/(?:shapes\/)?\w+\.(?:ts|json)$/.test(path))).toEqual([
      "api.json",
    ]);
    expect(report).not.toContain("\u001B[2J");
    expect(report).toContain('POST /../../outside: its path has a "." or ".." segment');
  });

  it("arrives as it was written", async () => {
    const { stores } = await load(tricky);
    for (const [index, trick] of TRICKS.entries()) {
      const reply = Object.fromEntries([[trick, [{ id: 1, choice: trick }]]]);
      await withRoutes({ [`GET /rows${index}`]: () => reply }, async () => {
        const [row] = await stores[`rows${index}`].action.list();
        expect(Object.values(row)).toEqual([1, trick, trick]);
      });
    }
  });
});

it.each([false, true])("leaves other stores and their shapes out of a bundle, with mini: %s", async (mini) => {
  const { dir } = await generate(tracker, { mini }, { "page.ts": 'export { payments } from "./out";' });
  const { output } = await build({
    input: join(dir, "page.ts"),
    external: /^(?:zod|nuxt-shapestore)/,
    tsconfig: false,
    write: false,
  });
  expect(["/payments", "iban", "tickets", "children"].map((word) => output[0].code.includes(word))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});
