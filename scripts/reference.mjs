// `npm run reference` writes the generated pages of docs/reference. test/types/reference.test.ts fails when they are old.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { renderReference } from "./reference/render.mjs";

const root = join(import.meta.dirname, "..");
for (const [path, text] of Object.entries(await renderReference(root))) writeFileSync(join(root, path), text);
