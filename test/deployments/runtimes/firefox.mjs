import puppeteer from "puppeteer-core";

/** Playwright needs a Firefox of its own making. Puppeteer drives any, by WebDriver BiDi, in a new profile. */
export function launchFirefox(executablePath) {
  return puppeteer.launch({
    browser: "firefox",
    executablePath,
    timeout: 120_000,
    extraPrefsFirefox: {
      // The pages are at 127.0.0.1. Without names, Firefox finds none of its services for updates and reports.
      "network.dns.disabled": true,
      "network.proxy.type": 0,
      "network.trr.mode": 5,
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
      "app.update.enabled": false,
    },
  });
}
