import { shape } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { failure, wire } from "./wire";

async function users(url: string, reply: object) {
  const { call, list } = await wire({
    shape: shape((f) => ({ id: f.number() })),
    rows: [{ id: 1 }, { id: 2 }, { id: 3 }],
    reply,
    actions: (api) => ({ clear: api.delete({ url }, { model: "list", mode: "remove" }) }),
  });
  return { remove: () => call("clear", { params: { team: 1, id: 1 } }), ids: () => list().map(({ id }) => id) };
}

it.each([
  ["/teams/:team/users", [{ id: 2 }, { id: 3 }], [1]],
  ["/teams/:id/users/?idle=true", [{ id: 3 }], [1, 2]],
  ["/teams/:team/users", [2, "3"], [1]],
  ["/teams/:team/users", [], [1, 2, 3]],
])("removes the listed rows, not the parent's id, when %s answers %j", async (url, reply, left) => {
  const { remove, ids } = await users(url, reply);
  await remove();
  expect(ids()).toEqual(left);
});

it("fails for listed rows that have no id, and removes none", async () => {
  const { remove, ids } = await users("/teams/:team/users", [{ name: "Ada" }]);
  expect((await failure(remove())).message).toContain('no row to remove: the reply has no "id"');
  expect(ids()).toEqual([1, 2, 3]);
});

it("keeps the rows that are left, when the URL ends in the removed one", async () => {
  const { remove, ids } = await users("/users/:id", [{ id: 2 }, { id: 3 }]);
  await remove();
  expect(ids()).toEqual([2, 3]);
});
