import { createResource, createStoreScope, offline, shape, useOfflineQueue } from "nuxt-shapestore/runtime";
import { expect, it, onTestFinished, vi } from "vitest";
import { serve } from "../support/server";

it("queues nothing on a server, where a write succeeds or fails as any other does", async () => {
  const server = await serve((request) => request.json({}, 503));
  const user = vi.fn(() => "ann");
  const noteShape = shape((z) => ({ id: z.number(), text: z.string() }));
  const notes = createResource({ name: "notes", url: "/notes", shape: noteShape, extensions: [offline({ user })] });
  const scope = createStoreScope({ action: { endpoint: server.url } });
  onTestFinished(scope.dispose);

  const { writes, online, flush } = scope.run(useOfflineQueue);
  await expect(scope.run(() => notes.action.create({ body: { text: "Hi" } }))).rejects.toMatchObject({ status: 503 });
  await flush();
  expect([writes.value, online.value, server.requests.length]).toEqual([[], true, 1]);
  expect(user).not.toHaveBeenCalled();
});
