import { createStore, persist, resetStore, useStoreSession } from "nuxt-shapestore/runtime";
import { createStorage } from "unstorage";
import { describe, expect, it } from "vitest";
import { ref } from "vue";
import { eventually, gate, noteShape, setUpBrowser } from "../support/session";
import { idle, tellTabs } from "./persist-support";

const KEY = "shapestore:cart";

describe.each([
  ["Web Storage", () => localStorage],
  ["an async storage", () => createStorage()],
])("persist in a session, in %s", (_, createBacking) => {
  async function setUp() {
    const { browser, openScope } = await setUpBrowser();
    const storage = createBacking();
    const stored = async () => JSON.stringify(await storage.getItem(KEY));

    /** Without `usesCart`, the page has not loaded the store's code. */
    function openTab({ as = browser.cookie, usesCart = true } = {}) {
      const scope = openScope();
      const user = ref(as);
      const tab = { reload: async () => void (user.value = browser.cookie) };
      scope.run(() => useStoreSession({ user: () => user.value, reload: () => tab.reload() }));
      const extensions = usesCart ? [persist({ storage })] : [];
      const cart = createStore({ name: "cart", model: ({ many }) => ({ lines: many(noteShape) }), extensions });
      const texts = () => scope.run(() => cart.model.lines.value.map(({ text }) => text));
      texts();
      return Object.assign(tab, {
        user,
        texts,
        close: scope.dispose,
        reset: () => scope.run(() => resetStore(cart)),
        add: (id, text) => scope.run(() => cart.model.lines.add({ id, text })),
        signIn: (name) => void (user.value = browser.cookie = name),
      });
    }
    async function saved(tab, id, text) {
      tab.add(id, text);
      await eventually(stored).toContain(text);
      await tellTabs(KEY);
    }
    return { browser, stored, openTab, saved };
  }

  it("lets a tab that follows late neither write over the new user's copy, nor erase it", async () => {
    const { stored, openTab, saved } = await setUp();
    const [first, second] = [openTab(), openTab()];
    await saved(first, 1, "of ann");
    await eventually(second.texts).toEqual(["of ann"]);
    const answer = gate();
    second.reload = () => answer.promise.then(() => (second.user.value = "bob"));

    first.signIn("bob");
    await saved(first, 2, "of bob");
    second.add(3, "more of ann");
    await idle();
    answer.open();
    await eventually(second.texts).toEqual(["of bob"]);
    await tellTabs(KEY);
    expect(first.texts()).toEqual(["of bob"]);
    expect(await stored()).not.toContain("of ann");

    await saved(second, 4, "more of bob");
    await eventually(first.texts).toEqual(["of bob", "more of bob"]);
    second.reset();
    await eventually(stored).toBe("null");
  });

  it("restores nothing of the last user's in a store that was not loaded at the change", async () => {
    const { browser, stored, openTab, saved } = await setUp();
    const first = openTab();
    await saved(first, 1, "of ann");
    first.close();
    browser.cookie = "bob";
    openTab({ usesCart: false }).close();

    const later = openTab();
    await eventually(stored).toBe("null");
    await saved(later, 2, "of bob");
    expect(later.texts()).toEqual(["of bob"]);
    later.close();
    await eventually(openTab().texts).toEqual(["of bob"]);
  });

  it("knows the last user by the stored copy, when the browser has forgotten", async () => {
    const { stored, openTab, saved } = await setUp();
    const first = openTab();
    await saved(first, 1, "of ann");
    first.close();
    localStorage.removeItem("shapestore-session");

    const later = openTab({ as: null });
    await eventually(later.texts).toEqual(["of ann"]);
    later.signIn("bob");
    expect(later.texts()).toEqual([]);
    await eventually(stored).toBe("null");
  });
});

it("does not store a save under the next user's name, when the user changes in the middle of it", async () => {
  const { openScope } = await setUpBrowser();
  const items = new Map();
  const user = ref("ann");
  let ownerReads = 0;
  const storage = {
    async getItem(key) {
      await idle();
      // One read restores, one comes before the save, and the third is the save's own.
      if (key.endsWith(":user") && ++ownerReads === 3) user.value = "bob";
      return items.get(key) ?? null;
    },
    setItem: async (key, text) => void items.set(key, text),
    removeItem: async (key) => void items.delete(key),
  };
  const { run } = openScope();
  const extensions = [persist({ storage })];
  const cart = createStore({ name: "cart", model: ({ many }) => ({ lines: many(noteShape) }), extensions });
  run(() => useStoreSession({ user: () => user.value }));
  run(() => cart.model.lines.add({ id: 1, text: "of ann" }));
  await eventually(() => user.value).toBe("bob");
  run(() => cart.model.lines.add({ id: 2, text: "of bob" }));
  await eventually(() => items.get(KEY)).toContain("of bob");
  expect(items.get(KEY)).not.toContain("of ann");
});
