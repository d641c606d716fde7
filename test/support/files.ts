import { existsSync, readFileSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { serve } from "./server";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
  ".css": "text/css",
};

/** A static host for `dir`, under `base`, until the test ends. */
export function serveFiles(dir: string, base = "/") {
  return serve(({ path, res }) => {
    const wanted = join(dir, path.slice(base.length));
    const file = [wanted, join(wanted, "index.html")].find(
      (each) => path.startsWith(base) && existsSync(each) && statSync(each).isFile(),
    );
    res
      .writeHead(file ? 200 : 404, { "content-type": TYPES[extname(file ?? "")] ?? "text/plain" })
      .end(file && readFileSync(file));
  });
}
