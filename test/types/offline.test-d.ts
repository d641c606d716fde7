import { offline, type QueuedWriteStatus, useOfflineQueue } from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";

it("types the options and the queue", () => {
  offline({ user: () => 7, storage: "local", idempotencyHeader: "Idempotency-Key" });
  // @ts-expect-error A value would not follow a sign-in.
  offline({ user: "ann" });

  const { writes, flush } = useOfflineQueue();
  expectTypeOf(writes.value[0]!.status).toEqualTypeOf<QueuedWriteStatus>();
  expectTypeOf(writes.value[0]!.error?.status).toEqualTypeOf<number | undefined>();
  expectTypeOf(flush).returns.resolves.toBeVoid();
  // @ts-expect-error The list is read-only.
  writes.value = [];
});
