import { afterEach, expect, it, vi } from "vitest";
import { takeLogs } from "../support/console";

afterEach(() => vi.unstubAllEnvs());

async function removeByEmptyMatcher(mode) {
  vi.stubEnv("NODE_ENV", mode);
  vi.resetModules();
  const { createStore, shape } = await import("nuxt-shapestore/runtime");
  const bookShape = shape((f) => ({ id: f.number() }));
  const books = createStore({ name: "books", model: ({ many }) => ({ list: many(bookShape) }) });
  books.model.list.remove({});
}

it("gives a message its place and cause in a production browser, and its advice too in development", async () => {
  const cause = "[shapestore] books.list: an empty matcher would remove every row.";
  await expect(removeByEmptyMatcher("production")).rejects.toHaveProperty("message", cause);
  await expect(removeByEmptyMatcher("development")).rejects.toHaveProperty(
    "message",
    `${cause} Name a field, or call reset().`,
  );
});

async function inProduction() {
  vi.stubEnv("NODE_ENV", "production");
  vi.resetModules();
  return import("nuxt-shapestore/runtime");
}

it.each([
  ["pre", ({ state }) => state.reverse()],
  ["post", ({ state }) => state.push({ id: 9, tags: [] })],
  ["post", ({ state }) => state[0].tags.push("new")],
])("lets no %s observer change the store through its state, in production", async (name, change) => {
  const { createStore, shape } = await inProduction();
  const bookShape = shape((f) => ({ id: f.number(), tags: f.array(f.string()) }));
  const [first, second, third] = [1, 2, 3].map((id) => ({ id, tags: [] }));
  const options = { default: () => structuredClone([first, second]), [name]: change };
  const books = createStore({ name: "books", model: ({ many }) => ({ list: many(bookShape, options) }) });
  books.model.list.add(third);
  expect(books.model.list.value).toEqual([first, second, third]);
  expect(takeLogs()).toEqual([expect.stringContaining("books.list")]);
});

it("does not take a remove of a one model for a patch, in production", async () => {
  const { createStore, shape } = await inProduction();
  const bookShape = shape((f) => ({ id: f.number() }));
  const books = createStore({ name: "books", model: ({ one }) => ({ current: one(bookShape) }) });
  expect(() => books.model.current.remove({ id: 1 })).toThrow("no mode of a one model");
});
