import { expect } from "vitest";

export const file = (name: string, content: string | Buffer = name) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(content),
});

export const errorsOn = async (page) => JSON.parse(await page.locator("#errors").textContent());

export const expectStatus = (page, status: string) =>
  expect.poll(() => page.getByRole("status").last().textContent()).toBe(status);

/** Saves the form, and waits until it has that status. */
export async function save(page, status = "success") {
  await page.getByRole("button", { name: "Save" }).click();
  await expectStatus(page, status);
}

/** Chromium logs each request that fails. This expects one such line, and takes it out. */
export function expectFailedRequest(problems: string[], text = "status of 400") {
  expect(problems.splice(0)).toEqual([expect.stringContaining(text)]);
}

export const writesIn = (requests: string[]) => requests.filter((request) => !request.startsWith("GET "));
