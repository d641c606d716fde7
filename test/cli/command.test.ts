import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { expect, it } from "vitest";
import { cleanEnv, ROOT } from "../support/app";
import { filesIn, folderWith, garden } from "./support";

it("takes its arguments, prints its summary, and says by its exit code how it went", async () => {
  const dir = folderWith({ "api.json": garden });
  const input = join(ROOT, "src/cli/index.ts");
  await build({ input, external: /^[\w@]/, platform: "node", tsconfig: false, output: { file: join(dir, "cli.mjs") } });
  function run(...args) {
    const options = { cwd: dir, env: cleanEnv({ NO_COLOR: "1" }), encoding: "utf8" } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, ["cli.mjs", "import", ...args], options);
    return [status, stdout + stderr];
  }

  expect(run("api.json", "--out", "api", "--check")).toEqual([1, expect.stringContaining("api is out of date")]);
  expect(run("api.json", "--out", "api", "--chek")).toEqual([1, expect.stringContaining("--chek: there is no such")]);
  expect(run("gone.json", "--out", "api")).toEqual([
    1,
    "[shapestore] gone.json: there is no such file.\nPass the path or the URL of a document.\n",
  ]);
  expect(existsSync(join(dir, "api"))).toBe(false);

  const summary = expect.stringContaining("Resources made (1)\n  plants (/plants): list, get, create, update, delete");
  expect(run("api.json", "--out", "api", "--only", "plants", "--mini")).toEqual([0, summary]);
  expect(filesIn(join(dir, "api"))["shapes/plant.ts"]).toContain('from "zod/mini"');
  expect(run("api.json", "--out=api", "--mini", "--check")).toEqual([0, "api is up to date.\n"]);
});
