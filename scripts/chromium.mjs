import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

function onPath(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** The browser named by `CHROMIUM_PATH`, else one on PATH, else Playwright's own. */
export function findChromium() {
  const downloaded = chromium.executablePath();
  return process.env.CHROMIUM_PATH || onPath(NAMES) || (existsSync(downloaded) ? downloaded : undefined);
}

export function ensureChromium() {
  if (findChromium()) return;
  const apt = process.getuid?.() === 0 && onPath(["apt-get"]);
  const command = apt ? "apt-get update -qq && apt-get install -y -qq chromium" : "playwright-core install chromium";
  execSync(command, { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
}
