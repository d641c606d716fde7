import { createStore, useStoreSession } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { testScope } from "../support/books";
import { serve } from "../support/server";

it("lets no call wait for a sign-in on the server", async () => {
  const server = await serve(({ json }) => json({}, 401));
  const { run } = testScope({ action: { endpoint: server.url } });
  const reports = createStore({ name: "reports", action: ({ api }) => ({ get: api.get({ url: "/report" }) }) });
  const { expired } = run(() => useStoreSession({ user: () => "ann" }));
  await expect(run(() => reports.action.get())).rejects.toMatchObject({ status: 401 });
  expect(expired.value).toBe(false);
});
