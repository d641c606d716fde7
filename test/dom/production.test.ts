import { afterEach, expect, it, vi } from "vitest";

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
