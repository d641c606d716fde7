import { aptInstall, canUseApt, onPath } from "./programs.mjs";

/** The browser named by `FIREFOX_PATH`, else one on PATH. */
export function findFirefox() {
  return process.env.FIREFOX_PATH || onPath(["firefox-esr", "firefox"]);
}

/** Where it cannot be installed, its tests fail and say so. */
export function ensureFirefox() {
  if (!findFirefox() && canUseApt()) aptInstall(["firefox-esr"]);
}
