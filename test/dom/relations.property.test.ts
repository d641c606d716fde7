import * as fc from "fast-check";
import { belongsTo, hasMany, history, transaction, useStoreHistory, useStoreRows } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { nextTick, ref } from "vue";
import { deskApi, deskResources, times } from "../support/desk";
import { onScreen, settled } from "../support/screen";

const small = fc.integer({ min: 1, max: 6 });
const model = fc.constantFrom("users", "tickets", "comments");
const write = fc.record({
  model,
  mode: fc.constantFrom("patch", "patch", "add", "prepend", "remove"),
  at: fc.nat(),
  value: small,
});
const ticketPatch = write.map((one) => ({ ...one, model: "tickets", mode: "patch" }));
const step = fc.oneof(
  // Nothing reads the model between these, so a long list takes them in place.
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constant("direct"),
      writes: fc.array(ticketPatch, { minLength: 2, maxLength: 5 }),
    }),
  },
  {
    weight: 5,
    arbitrary: fc.record({ kind: fc.constant("direct"), writes: fc.array(write, { minLength: 1, maxLength: 3 }) }),
  },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant("optimistic"), write }) },
  { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom("answer", "refuse"), at: fc.nat() }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom("undo", "redo", "reverse", "read"), model }) },
  fc.record({ kind: fc.constant("transaction"), writes: fc.array(write, { maxLength: 4 }), fails: fc.boolean() }),
  {
    weight: 2,
    arbitrary: fc.record({
      kind: fc.constant("ref"),
      name: fc.constantFrom("hidden", "rare", "direction", "limit", "offset"),
      value: small,
    }),
  },
);

const FIELDS = {
  users: (value) => ({ name: `Name ${value}`, bossId: value % 3 || null }),
  tickets: (value) => ({ title: `Title ${value % 3}`, assigneeId: value % 5 || null, labelIds: [value, 7 - value] }),
  comments: (value) => ({ ticketId: value, author: 7 - value, text: `Text ${value}` }),
};

/** The rest of a long list never passes `where`. It is there so that the list is patched in place. */
const seed = (filler) => ({
  users: times(6, (id) => ({ id, ...FIELDS.users(id) })),
  tickets: times(6 + filler, (id) => ({ id, ...FIELDS.tickets(id), ...(id > 6 && { id: id + 5000, title: "" }) })),
  comments: times(8, (id) => ({ id, ...FIELDS.comments((id % 6) + 1) })),
});

async function check(steps, filler) {
  const api = await deskApi(seed(filler));
  const stores = deskResources({ optimistic: true, extensions: filler ? [] : [history()] });
  const { users, tickets, comments } = stores;
  const { run } = api.scope;
  for (const name of ["users", "tickets", "comments"]) await run(() => stores[name].action.list());

  const refs = { hidden: ref(0), rare: ref(1), direction: ref(1), limit: ref(4), offset: ref(1) };
  const where = ({ title, assigneeId, id }) =>
    title && assigneeId !== refs.hidden.value && (id < 100 || refs.rare.value % 2);
  const sort = (a, b) => a.title.localeCompare(b.title) * (refs.direction.value % 2 ? 1 : -1);
  const include = {
    assignee: belongsTo(users, "assigneeId", { include: { boss: belongsTo(users, "bossId") } }),
    watchers: belongsTo(users, "labelIds"),
    comments: hasMany(comments, "ticketId", { include: { author: belongsTo(users, "author") } }),
  };
  const offset = () => refs.offset.value - 1;
  const live = onScreen(api.scope, () =>
    useStoreRows(tickets, "rows", { where, sort, limit: refs.limit, offset, include }),
  );
  const unwatched = onScreen(api.scope, () => useStoreRows(tickets, "rows", { where }));
  await settled(live);
  // Direct writes are not on the server, so its answers about rows would rightly differ from the models.
  api.refuse(/^GET/, 403);

  const rowsOf = (name) => run(() => stores[name].model.rows.value);
  function expectPlainResult(shown) {
    const user = (id) => rowsOf("users").find((row) => row.id === id) ?? null;
    const selected = rowsOf("tickets").filter(where).toSorted(sort);
    const joined = selected.slice(offset(), offset() + refs.limit.value).map((row) => ({
      ...row,
      assignee: user(row.assigneeId) && { ...user(row.assigneeId), boss: user(user(row.assigneeId).bossId) },
      watchers: row.labelIds.flatMap((id) => user(id) ?? []),
      comments: rowsOf("comments")
        .filter(({ ticketId }) => ticketId === row.id)
        .map((comment) => ({ ...comment, author: user(comment.author) })),
    }));
    expect(shown).toEqual([joined, selected.length]);
  }

  let lastId = 100;
  const idAt = (at) => [1, 2, 3, 4, 5, 6, 101, 102][at % 8];
  function writeDirectly({ model, mode, at, value }) {
    const { rows } = stores[model].model;
    if (mode === "patch") rows.patch({ id: idAt(at), ...FIELDS[model](value) });
    else if (mode === "remove") rows.remove({ id: idAt(at) });
    else rows.add({ id: ++lastId, ...FIELDS[model](value) }, { prepend: mode === "prepend" });
  }

  const pending = [];
  const busy = new Set();
  async function writeOptimistically({ model, mode, at, value }) {
    const key = `${model} ${idAt(at)}`;
    if (busy.has(key)) return;
    busy.add(key);
    const held = api.hold(/^(?!GET)/, { others: 403 });
    const action = { patch: "update", remove: "delete" }[mode] ?? "create";
    const call = {
      params: action === "create" ? {} : { id: idAt(at) },
      body: action === "delete" ? undefined : FIELDS[model](value),
    };
    const ended = run(() => stores[model].action[action](call)).catch(() => {});
    expectPlainResult([live.rows.value, live.total.value]);
    pending.push({ ...(await vi.waitUntil(() => held[0], { interval: 1, timeout: 10_000 })), ended, key });
  }

  async function take({ kind, model, write, writes, at, fails, name, value }) {
    if (kind === "optimistic") return writeOptimistically(write);
    if (kind === "answer" || kind === "refuse") {
      const [request] = pending.splice(at % pending.length, 1);
      request?.[kind]();
      busy.delete(request?.key);
      return request?.ended;
    }
    run(() => {
      if (kind === "ref") refs[name].value = value;
      if (kind === "reverse" && !pending.length) stores[model].model.rows.set(rowsOf(model).toReversed());
      if (kind === "read") expect(unwatched.rows.value).toEqual(rowsOf("tickets").filter(where));
      if ((kind === "undo" || kind === "redo") && !filler) useStoreHistory(stores[model])[kind]();
      for (const one of kind === "direct" ? writes : []) {
        writeDirectly(one);
        if (one.value % 2) void live.rows.value;
      }
      if (kind !== "transaction") return;
      const work = () => {
        writes.forEach(writeDirectly);
        if (fails) throw new Error("Taken back");
      };
      if (fails) expect(() => transaction(work)).toThrow("Taken back");
      else transaction(work);
    });
  }

  for (const one of steps) {
    await take(one);
    expectPlainResult([live.rows.value, live.total.value]);
    await nextTick();
  }
  expect(unwatched.rows.value).toEqual(rowsOf("tickets").filter(where));
  for (const request of pending) request.refuse();
  await Promise.all(pending.map(({ ended }) => ended));
  await settled(live);
  expectPlainResult([live.rows.value, live.total.value]);
}

it.each([
  ["short lists", 0],
  ["a long list", 1100],
])("keeps live rows and relations equal to a plain filter, sort and join, on %s", { timeout: 600_000 }, (_, filler) =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 40 }), (steps) => check(steps, filler)),
    { seed: Number(process.env.SEED ?? 13), numRuns: Number(process.env.RUNS ?? 30), endOnFailure: true },
  ),
);
