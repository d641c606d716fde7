import { createResource, realtime, useRealtimeStatus } from "nuxt-shapestore/runtime";
import { expect, it, vi } from "vitest";
import { bookShape, testScope } from "../support/books";

it("never connects on a server", () => {
  const source = vi.fn();
  const books = createResource({ name: "books", url: "/books", shape: bookShape, extensions: [realtime(source)] });
  expect(testScope().run(() => useRealtimeStatus(books).value)).toBe("closed");
  expect(source).not.toHaveBeenCalled();
});

it("refuses a URL in place of a source", () => {
  expect(() => realtime("/events")).toThrow("Pass fromEventStream(url), fromWebSocket(url) or a function.");
});
