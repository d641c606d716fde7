import { configureStores, createStoreScope } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { testScope } from "../support/books";
import { wire } from "./wire";

it.each([
  ["action.timeout", { action: { timeout: "5s" } }],
  ["action.maxResponseBytes", { action: { maxResponseBytes: NaN } }],
  ["action.concurrent", { action: { concurrent: "queue" } }],
  ["action.validate", { action: { validate: "false" } }],
  ["action.retry.count", { action: { retry: { count: -1 } } }],
  ["action.unauthorized", { action: { unauthorized: 401 } }],
  ["action.forwardCookiesTo", { action: { forwardCookiesTo: ["api.example.com"] } }],
  ["view.clone", { view: { clone: true } }],
  ["logger", { logger: "debug" }],
])("names a bad %s as it is configured", (path, options) => {
  expect(() => createStoreScope(options as never)).toThrow(`createStoreScope: the option ${path} is not valid`);
  expect(() => testScope().run(() => configureStores(options as never))).toThrow(`the option ${path} is not valid`);
});

it("does not show the value of a bad option, which may be a secret", () => {
  const configure = () => createStoreScope({ action: { serverHeaders: "x-key: hunter2" as never } });
  expect(configure).toThrow(/^(?!.*hunter2).*action\.serverHeaders/);
});

it("takes Infinity for no limit", async () => {
  const { call } = await wire({ config: { maxResponseBytes: Infinity, timeout: Infinity }, reply: { a: 1 } });
  expect(await call("read")).toEqual({ a: 1 });
});
