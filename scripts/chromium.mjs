import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { chromium } from "playwright-core";
import { aptInstall, canUseApt, onPath } from "./programs.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

/** The browser named by `CHROMIUM_PATH`, else one on PATH, else Playwright's own. */
export function findChromium() {
  const downloaded = chromium.executablePath();
  return process.env.CHROMIUM_PATH || onPath(NAMES) || (existsSync(downloaded) ? downloaded : undefined);
}

export function ensureChromium() {
  if (findChromium()) return;
  if (canUseApt()) aptInstall(["chromium"]);
  else execSync("playwright-core install chromium", { stdio: "inherit" });
}
