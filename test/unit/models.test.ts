import { createStore, ModelManyKind, ModelManyMode, ModelSilent, shape } from "nuxt-shapestore/runtime";
import { describe, expect, it } from "vitest";
import { reactive } from "vue";
import { book, bookShape, testScope } from "../support/books";
import { takeLogs } from "../support/console";

const profileShape = shape((f) => ({
  name: f.string(),
  address: f.object({ city: f.string(), zip: f.string() }),
  tags: f.array(f.string()),
}));
const { model } = createStore({
  name: "models",
  model: ({ one, many }) => ({
    profile: one(profileShape),
    user: one(bookShape, { nullable: true }),
    list: many(bookShape),
    seeded: many(bookShape, { default: () => [book(1)] }),
    byTitle: many(bookShape, { identifier: "title" }),
    anonymous: many(profileShape),
    groups: many(bookShape, { kind: ModelManyKind.RECORD }),
  }),
});
const test = (name, body) => it(name, () => testScope().run(body));
const ids = (rows) => rows.map(({ id }) => id);

describe("one", () => {
  test("starts as the shape's defaults, or null, and returns there on reset", () => {
    const empty = { name: "", address: { city: "", zip: "" }, tags: [] };
    expect([model.profile.value, model.user.value]).toEqual([empty, null]);
    model.profile.patch({ name: "A" });
    model.user.set(book(1));
    model.profile.reset();
    model.user.reset();
    expect([model.profile.value, model.user.value]).toEqual([empty, null]);
  });

  test("merges nested objects on a deep patch alone, and never lists", () => {
    model.profile.set({ name: "A", address: { city: "Oslo", zip: "1" }, tags: ["a"] });
    model.profile.patch({ address: { city: "Bern" }, tags: ["b"] }, { deep: true });
    expect(model.profile.value).toEqual({ name: "A", address: { city: "Bern", zip: "1" }, tags: ["b"] });
    model.profile.patch({ address: { city: "Rome" } });
    expect(model.profile.value.address).toEqual({ city: "Rome" });
  });

  test("stays null under a patch", () => {
    model.user.patch({ title: "A" });
    expect(model.user.value).toBeNull();
  });
});

describe("a list", () => {
  test("adds at either end, once when unique", () => {
    model.list.add(book(1));
    model.list.add([book(2), book(3)], { prepend: true });
    model.list.add([book(1, { price: 0 }), book(4), book(4)], { unique: true });
    model.list.add(book(5, { title: "Book 1" }), { unique: true, by: "title" });
    expect([...model.list]).toEqual([book(2), book(3), book(1), book(4)]);
  });

  test("patches by identifier or by another field, and ignores absent rows", () => {
    model.list.set([book(1), book(2)]);
    model.list.patch([
      { id: 1, price: 5 },
      { id: 9, price: 5 },
    ]);
    model.list.patch({ title: "Book 2", id: 7 }, { by: "title" });
    model.list.patch({ id: 7, price: 6 });
    expect(model.list.value).toEqual([book(1, { price: 5 }), book(2, { id: 7, price: 6 })]);
  });

  test("removes by identifier when the matcher has it, else by all its fields", () => {
    model.list.set([book(1), book(2, { price: 5 }), book(3, { price: 5 }), book(4, { price: 5 })]);
    model.list.remove({ id: 1, title: "Another title" });
    model.list.remove({ price: 5, title: "Book 2" });
    expect(ids(model.list.value)).toEqual([3, 4]);
    model.list.remove({ price: 5 });
    expect(model.list.value).toEqual([]);
  });

  test("takes its identifier from the option, and its start from default", () => {
    model.byTitle.set([book(1)]);
    model.byTitle.patch({ title: "Book 1", price: 0 });
    model.seeded.commit(ModelManyMode.ADD, book(2));
    expect([model.byTitle.value[0].price, ids(model.seeded.value)]).toEqual([0, [1, 2]]);
    model.seeded.reset();
    expect(model.seeded.value).toEqual([book(1)]);
  });

  it("takes the module's identifier for a shape that marks none", () =>
    testScope({ model: { identifier: "name" } }).run(() => {
      model.anonymous.set([profileShape.defaults({ name: "A" })]);
      model.anonymous.patch({ name: "A", tags: ["x"] });
      model.list.set([book(1)]);
      model.list.patch({ id: 1, price: 0 });
      expect([model.anonymous.value[0].tags, model.list.value[0].price]).toEqual([["x"], 0]);
    }));

  it.each([
    ["an empty matcher", () => model.list.remove([{ id: 1 }, {}]), /models\.list: an empty matcher.*reset\(\)/],
    ["a matcher of undefined fields", () => model.list.remove({ id: undefined }), /empty matcher/],
    ["a patch that names no row", () => model.list.patch([{ id: 1, price: 0 }, { price: 0 }]), /has no "id"/],
    ["a shape with no identifier", () => model.anonymous.patch({ name: "A" }), /models\.anonymous.*identifier: true/],
    ["a row for a list", () => model.list.set(book(1)), /got an object\. Pass a list of rows/],
    ["a null row", () => model.list.add([book(2), null]), /list of rows/],
    ["an unknown mode", () => model.list.commit("push", book(2)), /"push" is no mode/],
    ["a list mode on a one", () => model.profile.commit("add", {}), /no mode of a one model/],
  ])("refuses %s, and writes nothing", (_, write, message) =>
    testScope().run(() => {
      model.list.set([book(1)]);
      expect(write).toThrow(message);
      expect(model.list.value).toEqual([book(1)]);
    }),
  );
});

describe("a record", () => {
  test("sets, adds, patches and removes by key", () => {
    model.groups.set({ a: [book(1)], b: [book(2)] });
    model.groups.add({ key: "c", value: [book(3)] });
    model.groups.patch({ a: [book(4)] });
    model.groups.patch({ c: [{ id: 3, price: 0 }] }, { deep: true });
    model.groups.remove("b");
    expect(model.groups.value).toEqual({ a: [book(4)], c: [book(3, { price: 0 })] });
  });

  test("gives one key the methods of a list", () => {
    const shelf = model.groups.at("new");
    expect(shelf.value).toEqual([]);
    shelf.add([book(1), book(2)]);
    shelf.patch({ id: 2, price: 0 });
    shelf.remove({ id: 1 });
    expect([[...shelf], model.groups.value]).toEqual([[book(2, { price: 0 })], { new: [book(2, { price: 0 })] }]);
  });

  test("treats __proto__ and constructor as keys like any other", () => {
    expect(model.groups.at("constructor").value).toEqual([]);
    model.groups.at("__proto__").add(book(1));
    model.groups.add({ key: "constructor", value: [book(2)] });
    model.groups.patch({ a: [] });
    expect(Object.keys(model.groups.value)).toEqual(["__proto__", "constructor", "a"]);
    expect(Object.getPrototypeOf(model.groups.value)).toBe(Object.prototype);
  });
});

describe("immutability", () => {
  test("neither freezes the caller's object nor follows its later changes", () => {
    const given = reactive({ name: "A", address: { city: "Oslo", zip: "1" }, tags: ["a"] });
    model.profile.set(given);
    given.address.city = "Bern";
    given.tags.push("b");
    expect(model.profile.value).toEqual({ name: "A", address: { city: "Oslo", zip: "1" }, tags: ["a"] });
    expect(() => model.profile.value.tags.push("c")).toThrow(TypeError);
  });

  test("keeps the identity of rows that did not change, and of a list that did not", () => {
    model.list.set([book(1), book(2), book(3)]);
    const before = model.list.value;
    model.list.set([book(1), book(2), book(3)]);
    model.list.patch({ id: 1, price: 10 });
    model.list.remove({ id: 9 });
    expect(model.list.value).toBe(before);

    model.list.set([book(3), book(2, { price: 0 }), book(1)]);
    expect(model.list.value.map((row) => before.indexOf(row))).toEqual([2, -1, 0]);
  });
});

describe("observers", () => {
  const observed = (options) =>
    createStore({ name: "observed", model: ({ many }) => ({ list: many(bookShape, options) }) }).model.list;

  test("see the state before and after, unless silenced", () => {
    const seen = [];
    const note =
      (name) =>
      ({ mode, state }) =>
        seen.push(`${name} ${mode} ${state.length}`);
    const list = observed({ pre: note("pre"), post: note("post") });
    list.add(book(1));
    list.add(book(2), { silent: true });
    list.remove({ id: 1 }, { silent: ModelSilent.PRE });
    list.reset({ silent: "post" });
    expect(seen).toEqual(["pre add 0", "post add 1", "post remove 1", "pre reset 1"]);
  });

  test("are logged when they throw, and stop nothing", () => {
    const list = observed({ pre: () => JSON.parse("{") });
    list.add(book(1));
    expect(list.value).toEqual([book(1)]);
    expect(takeLogs()).toEqual([expect.stringContaining("observed.list: an observer threw")]);
  });

  test("may write to their own model", () => {
    const list = observed({ post: ({ state }) => state.length > 2 && list.remove(state[0]) });
    for (const id of [1, 2, 3]) list.add(book(id));
    expect(ids(list.value)).toEqual([2, 3]);
  });
});
