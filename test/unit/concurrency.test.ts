import {
  ActionConcurrent,
  ActionConcurrentError,
  useIsolatedActionError,
  useIsolatedActionStatus,
} from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { watch } from "vue";
import { book, bookStore, withApi } from "../support/books";

const { list, update } = bookStore.action;
const { books } = bookStore.view;
const state = (action) => [action.status.value, action.loading.value, action.error.value];
const failure = (promise) =>
  promise.then(
    () => "resolved",
    (error) => error.name,
  );
const manual = (test) => () => withApi(undefined, test, { action: { retry: 0 } });

/** Makes the calls one after the other, each once the server has the one before. */
async function inTurn(server, calls) {
  const made = [];
  for (const call of calls) {
    made.push(failure(call()));
    await server.request(made.length - 1);
  }
  return made;
}

it(
  "BLOCK refuses a second call, and leaves the first and its status alone",
  manual(async (server) => {
    expect(state(list)).toEqual(["idle", false, null]);
    const first = list();
    await expect(list()).rejects.toThrow(ActionConcurrentError);
    await expect(list()).rejects.toThrow(/books\.list: it is already running.*concurrent/);
    expect(state(list)).toEqual(["pending", true, null]);
    (await server.request(0)).json([book(1)]);
    await first;
    expect([state(list), server.requests.length]).toEqual([["success", false, null], 1]);
  }),
);

it(
  "SKIP gives the running call's result, also when its first caller has left",
  manual(async (server) => {
    const controller = new AbortController();
    const first = failure(list({ signal: controller.signal }));
    const second = list({ concurrent: ActionConcurrent.SKIP });
    controller.abort();
    (await server.request(0)).json([book(1)]);
    expect([await first, await second, server.requests.length]).toEqual(["AbortError", { list: [book(1)] }, 1]);
  }),
);

it(
  "CANCEL keeps the last of three calls answered in reverse, loading throughout",
  manual(async (server) => {
    const seen = [];
    watch([list.loading, list.error], (values) => seen.push(values), { flush: "sync" });
    const calls = await inTurn(
      server,
      [1, 2, 3].map(() => () => list({ concurrent: "cancel" })),
    );
    for (const index of [2, 1, 0]) server.requests[index].json([book(index + 1)]);

    expect(await Promise.all(calls)).toEqual(["AbortError", "AbortError", "resolved"]);
    expect([books.value, seen]).toEqual([
      [book(3)],
      [
        [true, null],
        [false, null],
      ],
    ]);
  }),
);

it.each(["abort()", "a signal"])("is IDLE once %s has ended the only call, and runs the next", (way) =>
  manual(async (server) => {
    const controller = new AbortController();
    const first = failure(list({ signal: controller.signal }));
    const { res } = await server.request(0);
    if (way === "abort()") list.abort();
    else controller.abort("navigated away");
    expect(state(list)).toEqual(["idle", false, null]);
    expect(await first).toBe("AbortError");
    await expect.poll(() => res.destroyed).toBe(true);

    const second = list();
    (await server.request(1)).json([book(2)]);
    await second;
    expect(books.value).toEqual([book(2)]);
  })(),
);

it(
  "sends nothing for a signal that has aborted already",
  manual(async () => {
    expect(await failure(list({ signal: AbortSignal.abort() }))).toBe("AbortError");
    expect(state(list)).toEqual(["idle", false, null]);
  }),
);

it(
  "ALLOW holds loading until the last call ends",
  manual(async (server) => {
    const calls = await inTurn(
      server,
      [1, 2].map(() => () => list({ concurrent: "allow" })),
    );
    server.requests[0].json([]);
    await calls[0];
    expect(state(list)).toEqual(["pending", true, null]);
    list.abort();
    expect(state(list)).toEqual(["success", false, null]);
  }),
);

describe("per key", () => {
  const save = (id) => update({ params: { id }, body: { price: 1 } });

  it(
    "saves two rows at once, and blocks a second save of one",
    manual(async (server) => {
      const calls = await inTurn(server, [() => save(1), () => save(2)]);
      expect(await failure(save("1"))).toBe("ActionConcurrentError");
      expect([1, 3].map((id) => update.isRunning(({ params }) => params.id === id))).toEqual([true, false]);

      server.requests[0].json({}, 500);
      await update.whenIdle(({ params }) => params.id === 1);
      expect([update.loading.value, update.error.value.status]).toEqual([true, 500]);
      server.requests[1].json(book(2));
      await Promise.all(calls);
      expect([update.status.value, update.error.value.status]).toEqual(["error", 500]);
      update.reset();
      expect(state(update)).toEqual(["idle", false, null]);
    }),
  );

  it(
    "aborts all keys",
    manual(async (server) => {
      const calls = await inTurn(server, [() => save(1), () => save(2)]);
      update.abort();
      expect([await Promise.all(calls), state(update)]).toEqual([
        ["AbortError", "AbortError"],
        ["idle", false, null],
      ]);
    }),
  );
});

it(
  "reports to bound refs in place of the action's own",
  manual(async (server) => {
    const bind = { status: useIsolatedActionStatus(), error: useIsolatedActionError() };
    const call = failure(list({ bind }));
    expect(bind.status.value).toBe("pending");
    (await server.request(0)).json({}, 404);
    await call;
    expect([bind.status.value, bind.error.value.status, state(list)]).toEqual(["error", 404, ["idle", false, null]]);
  }),
);

it("takes the strategy from the config", () =>
  withApi(
    () => [],
    async (server) => {
      await Promise.all([list(), list()]);
      expect(server.requests).toHaveLength(1);
    },
    { action: { concurrent: "skip" } },
  ));
