// Serves the built worker in the working directory with workerd, and its public folder as Cloudflare's assets.
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";

const chunks = readdirSync("server", { recursive: true }).filter((path) => /\.mjs$/.test(path) && path !== "index.mjs");
const variables = Object.entries(process.env).filter(([name]) => name.startsWith("NUXT_"));

const options = convertV4MiniflareOptions({
  host: process.env.HOST,
  port: Number(process.env.PORT),
  // Else Miniflare asks Cloudflare where this machine is.
  cf: false,
  telemetry: { enabled: false },
  modulesRoot: resolve("server"),
  modules: ["index.mjs", ...chunks].map((path) => ({ type: "ESModule", path: resolve("server", path) })),
  compatibilityDate: "2026-12-01",
  compatibilityFlags: ["nodejs_compat"],
  bindings: Object.fromEntries(variables),
  assets: { directory: resolve("public"), binding: "ASSETS", routerConfig: { has_user_worker: true } },
});
await new Miniflare(options).ready;
