import { spawnSync } from "node:child_process";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { book } from "../support/books";

const app = `
  import { createServer } from "node:http";
  import { createStore, shape } from "./src/runtime/index";

  const server = createServer((_, res) => res.end(${JSON.stringify(JSON.stringify([book(1)]))}));
  server.listen(0, "127.0.0.1", async () => {
    const url = "http://127.0.0.1:" + server.address().port;
    const row = shape((f) => ({ id: f.number(), name: f.string().meta({ alias: "title" }) }));
    const store = createStore({
      name: "books",
      model: ({ many }) => ({ list: many(row) }),
      action: ({ api }) => ({ list: api.get({ url }, { model: "list", mode: "set" }) }),
    });
    console.log(JSON.stringify(await store.action.list()));
    server.close();
    server.closeAllConnections();
  });
`;

it("parses replies where code may not be made from strings", async () => {
  const { outputFiles } = await build({
    stdin: { contents: app, resolveDir: process.cwd() },
    bundle: true,
    platform: "node",
    format: "iife",
    write: false,
    logLevel: "silent",
  });
  const { stdout, stderr } = spawnSync(process.execPath, ["--disallow-code-generation-from-strings", "-"], {
    input: outputFiles[0]!.text,
    encoding: "utf8",
    timeout: 25_000,
  });
  expect(stdout.trim(), stderr).toBe('{"list":[{"id":1,"name":"Book 1"}]}');
});
