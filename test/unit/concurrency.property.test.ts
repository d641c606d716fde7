import * as fc from "fast-check";
import { createStoreScope } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { book, bookStore } from "../support/books";
import { serve } from "../support/server";

const { list } = bookStore.action;
const step = fc.record({
  kind: fc.constantFrom("call", "call", "call", "answer", "answer", "fail", "abort"),
  pick: fc.nat(),
});

// vitest fails the run on an unhandled rejection.
it.each(["block", "skip", "cancel", "allow"])(
  "%s ends right under any order of replies, failures and aborts",
  async (concurrent) => {
    const server = await serve();
    let serial = 0;

    async function play(steps) {
      /** The requests that are open, each with the callers that wait for it. */
      let open = [];
      let newest = 0;
      const outcomes = [];
      const end = async (run, outcome) => {
        open = open.filter((other) => other !== run);
        for (const caller of run.callers) outcomes.push([await caller.outcome, outcome]);
      };

      for (const { kind, pick } of [...steps, ...steps.map(() => ({ kind: "answer", pick: 0 }))]) {
        const run = open[pick % open.length];
        if (kind === "call") {
          const id = ++serial;
          const controller = new AbortController();
          const outcome = list({ concurrent, query: { id }, signal: controller.signal }).then(
            (result) => result.list[0].id,
            (error) => error.name,
          );
          if (run && concurrent === "block") outcomes.push([await outcome, "ActionConcurrentError"]);
          else if (run && concurrent === "skip") run.callers.push({ controller, outcome });
          else {
            if (run && concurrent === "cancel") await end(run, "AbortError");
            const request = await vi.waitUntil(
              () => server.requests.findLast(({ query }) => query.get("id") === String(id)),
              { interval: 1, timeout: 10_000 },
            );
            open.push({ id, request, callers: [{ controller, outcome }] });
          }
        } else if (run && kind === "abort") {
          const caller = run.callers.pop();
          caller.controller.abort();
          outcomes.push([await caller.outcome, "AbortError"]);
          if (!run.callers.length) await end(run);
        } else if (run) {
          run.request.json([book(run.id)], kind === "fail" ? 500 : 200);
          await end(run, kind === "fail" ? "ActionApiError" : run.id);
          if (kind === "answer") newest = Math.max(newest, run.id);
        }
        expect(list.loading.value).toBe(open.length > 0);
        expect(bookStore.view.books.value).toEqual(newest ? [book(newest)] : []);
        expect([undefined, "ActionApiError"]).toContain(list.error.value?.name);
      }
      expect(outcomes.map(([actual]) => actual)).toEqual(outcomes.map(([, expected]) => expected));
      expect([list.isRunning(), list.status.value === "error"]).toEqual([false, !!list.error.value]);
    }

    const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 14, size: "max" }), async (steps) => {
      const scope = createStoreScope({ action: { endpoint: server.url, retry: 0 } });
      await scope.run(() => play(steps)).finally(scope.dispose);
    });
    await fc.assert(property, { seed: 20_261_221, numRuns: 40 });
  },
);
