import * as fc from "fast-check";
import { createStoreScope, useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { nextTick } from "vue";
import { invoice } from "../support/invoices";
import { lockedInvoices, lockingApi } from "../support/locking";
import { onScreen, settled } from "../support/screen";

// Three people work on one invoice, each on lines of their own, with saves that overlap and replies that get
// lost. No
// two edits touch one value, so nobody may see a conflict, and the server must end with every line once, as last typed.

const RUNS = Number(process.env.LOCKING_RUNS ?? 8);
const step = fc.record({
  who: fc.nat(2),
  what: fc.constantFrom(
    "add",
    "add",
    "count",
    "count",
    "remove",
    "submit",
    "submit",
    "submit",
    "refresh",
    "wait",
    "lose",
  ),
  which: fc.nat(9),
});

it.each([
  ["version", "update", false],
  ["version", "replace", true],
  ["etag", "update", true],
])(
  "by %s, loses no edit of %s, and doubles none (optimistic: %s)",
  { timeout: 300_000 },
  async (kind, action, optimistic) => {
    const api = await lockingApi(kind);
    const invoices = lockedInvoices(kind, { optimistic });

    const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 40 }), async (steps) => {
      api.rows[0] = invoice(1, { revision: 1, lines: [] });
      const people = [0, 1, 2].map(() => {
        const scope = createStoreScope({ action: { endpoint: api.url } });
        const shown = onScreen(scope, () => {
          const item = useResourceItem(invoices, 1);
          return { item, form: useStoreForm(invoices, action, { initial: item.row, params: { id: 1 } }) };
        });
        return { ...shown, scope };
      });
      await settled(...people.map(({ item }) => item));
      const wanted = new Map();
      const running = [];

      for (const [index, { who, what, which }] of steps.entries()) {
        const { form, item } = people[who];
        const own = form.values.lines.filter(({ title }) => title.startsWith(`${who}:`));
        const chosen = own[which % own.length];
        if (what === "add") {
          form.rowsOf("lines").add({ title: `${who}:${index}`, count: 1 });
          wanted.set(`${who}:${index}`, 1);
        } else if (what === "count" && chosen) wanted.set(chosen.title, ++chosen.count);
        else if (what === "remove" && chosen) {
          form.rowsOf("lines").remove(form.values.lines.indexOf(chosen));
          wanted.delete(chosen.title);
        } else if (what === "submit") running.push(form.submit());
        else if (what === "lose") api.onWrite((request, work) => (work(), request.json({}, 504)));
        else if (what === "refresh") running.push(item.refresh());
        else if (what === "wait") await running.splice(which % (running.length || 1), 1)[0];
        await nextTick();
        expect(form.conflicts.value).toEqual([]);
      }

      await Promise.all(running);
      for (const { form } of people) {
        do await form.submit();
        while (form.error.value?.status === 504);
        expect([form.conflicts.value, form.errors.value, form.dirty.value]).toEqual([[], {}, false]);
      }
      expect(api.rows[0].lines.map(({ title, count }) => [title, count]).sort()).toEqual([...wanted].sort());
      for (const { unmount, scope } of people) {
        unmount();
        scope.dispose();
      }
    });
    await fc.assert(property, { seed: 20_270_103, numRuns: RUNS, endOnFailure: true });
  },
);
