import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { ROOT, run } from "../../support/app";

declare module "vitest" {
  interface ProvidedContext {
    tarball: string;
  }
}

/** Packs the module once, for all the apps that install it. */
export default async function pack(project: TestProject) {
  const dir = mkdtempSync(join(tmpdir(), "shapestore-"));
  await run("npm", ["run", "build"], ROOT);
  await run("npm", ["pack", "--ignore-scripts", "--pack-destination", dir], ROOT);
  project.provide("tarball", join(dir, readdirSync(dir)[0]));
  return () => rmSync(dir, { recursive: true, force: true });
}
