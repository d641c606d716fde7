import { join } from "node:path";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { nuxt, ROOT, startBuilt } from "../support/app";
import { serve } from "../support/server";

const dir = join(ROOT, "test/fixtures/options");

beforeAll(() => nuxt("build", dir));

async function readSession(origins: (api: string) => string) {
  const api = await serve(({ path, headers, json }) =>
    json({ cookie: headers.cookie }, path === "/session" ? 200 : 403),
  );
  const app = await startBuilt(dir, {
    NUXT_SHAPESTORE_ACTION_SERVER_ENDPOINT: api.url,
    NUXT_SHAPESTORE_ACTION_FORWARD_COOKIES_TO: origins(api.url),
  });
  onTestFinished(app.close);
  const response = await fetch(`${app.url}/api/session`, { headers: { cookie: "session=1" } });
  return response.json();
}

it.each([
  ["one bare URL", (api) => api],
  ["URLs apart by commas", (api) => `https://other.example, ${api}`],
])("reads replies with no size limit, and takes %s from the variable for forwardCookiesTo", async (_, origins) => {
  expect((await readSession(origins)).reply).toEqual({ cookie: "session=1" });
});

it("keeps the private endpoint out of an error's cause", async () => {
  const { cause } = await readSession((api) => api);
  expect(cause).toBe("FetchError: GET /refused answered 403 Forbidden. undefined undefined");
});

it.each([
  ["NUXT_PUBLIC_SHAPESTORE_ACTION_MAX_RESPONSE_BYTES", "10MB", "action.maxResponseBytes"],
  ["NUXT_SHAPESTORE_ACTION_FORWARD_COOKIES_TO", "api.example.com", "action.forwardCookiesTo"],
  ["NUXT_SHAPESTORE_ACTION_SERVER_HEADERS", "x-key: 1", "action.serverHeaders"],
])("does not start with %s=%s, and names the option", async (name, value, option) => {
  await expect(startBuilt(dir, { [name]: value }).then((app) => app.close())).rejects.toThrow(`${option} is not valid`);
});

it("names a bad option of nuxt.config before it builds", async () => {
  await expect(nuxt("prepare", dir, { BAD_TIMEOUT: "5s" })).rejects.toThrow("nuxt.config: the option action.timeout");
});
