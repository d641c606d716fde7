import * as fc from "fast-check";
import { useResourceItem, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { PLAIN_LAYOUT } from "../../src/runtime/data/layout";
import { mergeThreeWay } from "../../src/runtime/data/three-way";
import { resourceOf } from "../support/forms";
import { restApi } from "../support/rest";
import { onScreen, settled } from "../support/screen";

// Two people each make some edits to one tree. What must come out is found without any merge: by making both sets of
// edits on one copy, and by comparing what each has touched. A node is known by the id of its item and its way there.

const RUNS = Number(process.env.MERGE_RUNS ?? 2000);
const SEED = 20_270_102;

const nodeShape = z.object({
  id: z.number(),
  text: z.string(),
  tags: z.array(z.string()),
  box: z.object({ a: z.string(), b: z.string() }),
  get items() {
    return z.array(nodeShape);
  },
});

function randomness(draw) {
  let last = 0;
  const pick = (options) => options[draw(fc.noBias, fc.nat(9999)) % options.length];
  const node = (depth, id = ++last) => ({
    id,
    text: "old",
    tags: ["old"],
    box: { a: "old", b: "old" },
    items: Array.from({ length: depth ? pick([0, 1, 2, 4]) : 0 }, () => node(depth - 1)),
  });
  return { pick, node };
}

/** Each node, with the ids of those above it. */
const nodesOf = (node, above = []) => [
  { node, above },
  ...node.items.flatMap((item) => nodesOf(item, [...above, node.id])),
];
const find = (root, id) => nodesOf(root).find(({ node }) => node.id === id);

/** Edits of the base's nodes, none of which undoes or repeats another. */
function editsOf(who, base, { pick, node }, mayReorder) {
  const edits = [];
  for (let count = pick([1, 2, 4, 6]); count > 0; count--) {
    const { node: target, above } = pick(nodesOf(base));
    const kinds = ["text", "tags", "box.a", "box.b", "add", "add", "remove", ...(mayReorder ? ["reverse"] : [])];
    const edit = { who, id: target.id, above, kind: pick(kinds), added: node(0), at: pick([0, 1, 9]) };
    const clashes = (other) =>
      (other.id === edit.id && other.kind === edit.kind) || removes(other, edit) || removes(edit, other);
    if (!(edit.kind === "remove" && !above.length) && !edits.some(clashes)) edits.push(edit);
  }
  return edits;
}

const removes = (one, other) => one.kind === "remove" && (one.id === other.id || other.above.includes(one.id));

function apply(base, edits) {
  const root = structuredClone(base);
  for (const { who, id, above, kind, added, at } of edits) {
    const node = find(root, id)?.node;
    if (!node) continue;
    if (kind === "text") node.text = who;
    else if (kind === "tags") node.tags = ["old", who];
    else if (kind.startsWith("box")) node.box[kind.at(-1)] = who;
    else if (kind === "add") node.items.splice(at, 0, structuredClone(added));
    else if (kind === "reverse") node.items.reverse();
    else {
      const { items } = find(root, above.at(-1)).node;
      items.splice(items.indexOf(node), 1);
    }
  }
  return root;
}

/** The overlaps of two sets of edits, as `"7 box.a"` or `"7 removed"`, each with the edits that it is between. */
function overlaps(base, mine, theirs) {
  const found = new Map();
  const note = (name, ...edits) => found.set(name, [...(found.get(name) ?? []), ...edits]);
  const changes = (edit, side) => {
    const without = apply(
      base,
      side.filter((other) => other !== edit),
    );
    return JSON.stringify(without) !== JSON.stringify(apply(base, side));
  };
  for (const one of mine.filter((edit) => changes(edit, mine))) {
    for (const other of theirs.filter((edit) => changes(edit, theirs))) {
      const isSame = one.id === other.id && one.kind === other.kind;
      if (isSame && ["add", "remove", "reverse"].includes(one.kind)) continue;
      if (isSame) note(`${one.id} ${one.kind}`, one, other);
      else if (removes(one, other)) note(`${one.id} removed`, one, other);
      else if (removes(other, one)) note(`${other.id} removed`, one, other);
    }
  }
  return found;
}

/** Names a conflict as `overlaps` does. Its path must lead to the visitor's value. */
function nameOf({ path, base, mine, theirs }, merged) {
  const steps = path.split(".");
  const read = (keys) => keys.reduce((value, key) => value[key], merged);
  if (mine !== undefined) expect(read(steps)).toEqual(mine);
  if (mine === undefined || theirs === undefined) return `${base.id} removed`;
  const depth = steps.lastIndexOf("items") < 0 ? 0 : steps.lastIndexOf("items") + 2;
  return `${read(steps.slice(0, depth)).id} ${steps.slice(depth).join(".")}`;
}

const sorted = (node) => ({ ...node, items: node.items.map(sorted).sort((a, b) => a.id - b.id) });

/** The items that a side has, and that are still there, are in that side's order. */
function expectOrderOf(side, merged) {
  for (const { node } of nodesOf(side)) {
    const ids = node.items.map(({ id }) => id);
    const mergedIds = find(merged, node.id)?.node.items.map(({ id }) => id) ?? [];
    expect(mergedIds.filter((id) => ids.includes(id))).toEqual(ids.filter((id) => mergedIds.includes(id)));
  }
}

function scenario(draw) {
  const random = randomness(draw);
  const base = random.node(3);
  const mover = random.pick(["mine", "theirs", "nobody"]);
  const [mine, theirs] = ["mine", "theirs"].map((who) => editsOf(who, base, random, who === mover));
  const clashes = overlaps(base, mine, theirs);
  const winning = (side) => {
    const lost = [...clashes.values()].flat().filter(({ who }) => who !== side);
    return sorted(
      apply(
        base,
        [...mine, ...theirs].filter((edit) => !lost.includes(edit)),
      ),
    );
  };
  const versions = { base, mine: apply(base, mine), theirs: apply(base, theirs) };
  return { versions, mover, winning, expected: [...clashes.keys()].sort(), side: random.pick(["mine", "theirs"]) };
}

const merge = (versions, choose?) => mergeThreeWay(versions, { layout: PLAIN_LAYOUT, choose });
const freeze = (value) => (typeof value === "object" && Object.values(Object.freeze(value)).forEach(freeze), value);

it("keeps both edits where they do not overlap, names each overlap, and makes none up", { timeout: 300_000 }, () => {
  const seen = { apart: 0, overlapping: 0 };
  const property = fc.property(fc.gen(), (draw) => {
    const { versions, mover, winning, expected, side } = scenario(draw);
    const { value, base, conflicts } = merge(freeze(versions));
    seen[expected.length ? "overlapping" : "apart"]++;

    expect(conflicts.map((conflict) => nameOf(conflict, value)).sort()).toEqual(expected);
    expect(new Set(conflicts.map(({ path }) => path)).size).toBe(conflicts.length);
    expect(sorted(value)).toEqual(winning("mine"));
    expect(sorted(merge(versions, () => side).value)).toEqual(winning(side));
    if (mover !== "nobody") expectOrderOf(onlyOf(versions.base, versions[mover]), value);
    else if (!expected.length) for (const who of ["mine", "theirs"]) expectOrderOf(versions[who], value);

    // Who is first makes no difference.
    const swapped = merge({ base: versions.base, mine: versions.theirs, theirs: versions.mine });
    expect(sorted(swapped.value)).toEqual(winning("theirs"));
    // The same row, coming again, changes nothing and loses no conflict.
    const again = merge({ base, mine: value, theirs: versions.theirs });
    expect([sorted(again.value), again.conflicts.length]).toEqual([sorted(value), conflicts.length]);
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS });
  expect(Math.min(seen.apart, seen.overlapping)).toBeGreaterThan(RUNS / 5);
});

/** `edited`, less the items that `base` lacks. */
function onlyOf(base, edited) {
  return { ...edited, items: edited.items.filter(({ id }) => find(base, id)).map((item) => onlyOf(base, item)) };
}

it("keeps the moves of both, or names the list where they contradict each other", () => {
  const ids = [1, 2, 3, 4, 5];
  const order = fc.shuffledSubarray(ids, { minLength: ids.length });
  const listOf = (some) => ({ items: some.map((id) => ({ id })) });
  const swaps = (some) =>
    ids.flatMap((a) => ids.filter((b) => a < b && some.indexOf(a) > some.indexOf(b)).map((b) => `${a}${b}`));
  const orders = (rest) =>
    rest.length
      ? rest.flatMap((id) => orders(rest.filter((other) => other !== id)).map((tail) => [id, ...tail]))
      : [[]];
  const bySwaps = new Map(orders(ids).map((some) => [swaps(some).join(), some]));

  const property = fc.property(order, order, (mine, theirs) => {
    const both = bySwaps.get([...new Set([...swaps(mine), ...swaps(theirs)])].sort().join());
    const { value, conflicts } = merge({ base: listOf(ids), mine: listOf(mine), theirs: listOf(theirs) });
    expect([value, conflicts.map(({ path }) => path)]).toEqual([listOf(both ?? mine), both ? [] : ["items"]]);
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

it("does the same in a form, whose save then leaves that on the server", { timeout: 300_000 }, async () => {
  const api = await restApi([]);
  const things = resourceOf(nodeShape.shape);
  const { item, form } = onScreen(api.scope, () => {
    const item = useResourceItem(things, 1);
    return { item, form: useStoreForm(things, "update", { initial: item.row, params: { id: 1 } }) };
  });
  async function serve(row) {
    api.rows[0] = structuredClone(row);
    await item.refresh();
    await settled(item);
  }

  const property = fc.asyncProperty(fc.gen(), async (draw) => {
    const { versions, winning, expected, side } = scenario(draw);
    await serve(versions.base);
    form.reset();
    Object.assign(form.values, structuredClone(versions.mine));
    await serve(versions.theirs);
    expect(form.conflicts.value.map((conflict) => nameOf(conflict, form.values)).sort()).toEqual(expected);

    while (form.conflicts.value.length) form.resolve(side, form.conflicts.value[0].path);
    await form.submit();
    expect([sorted(api.rows[0]), form.dirty.value]).toEqual([winning(side), false]);
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS / 20 });
});
