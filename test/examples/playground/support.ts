import axe from "axe-core";
import type { Locator, Page } from "playwright-core";
import { expect } from "vitest";

/** `expect.poll`, with time to spare for a busy machine. */
export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: 20_000 });
}

export const button = (within: Page | Locator, name: string) => within.getByRole("button", { name, exact: true });
export const region = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const toggle = (page: Page, name: string) => page.getByRole("switch", { name, exact: true });
export const texts = async (found: Locator) => (await found.allTextContents()).map((text) => text.trim());

/** A real image, 5 px wide, for `setInputFiles`. */
export async function coverFile(page: Page) {
  return {
    name: "cover.png",
    mimeType: "image/png",
    buffer: await page.screenshot({ clip: { x: 0, y: 0, width: 5, height: 7 } }),
  };
}

/** The widths of the images that have loaded. A broken one has 0. */
export function imageWidths(within: Locator) {
  return within.locator("img").evaluateAll((images) => images.map((image) => (image as HTMLImageElement).naturalWidth));
}

/** Keeps the matching requests from the server until the returned function is called. */
export async function hold(page: Page, method: string, path: RegExp) {
  const { promise, resolve } = Promise.withResolvers<void>();
  await page.route(path, async (route) => {
    if (route.request().method() === method) await promise;
    await route.fallback();
  });
  return resolve;
}

/** Takes out Chromium's own lines for the failures that a test caused. There must be exactly these. */
export async function expectFailures(problems: string[], ...statuses: number[]) {
  const statusOf = (line: string) => Number(/^Failed to load resource: .* status of (\d+)/.exec(line)?.[1]) || line;
  await eventually(() => problems.map(statusOf)).toEqual(statuses);
  problems.length = 0;
}

export async function expectAccessible(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}

export function isFocused(target: Locator) {
  return target.evaluate((element) => element.matches(":focus"));
}

export async function tabTo(target: Locator) {
  for (let presses = 0; presses < 80 && !(await isFocused(target)); presses++)
    await target.page().keyboard.press("Tab");
  expect(await isFocused(target), `Tab reaches ${target}`).toBe(true);
}
