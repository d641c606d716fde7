import { mountSuspended, registerEndpoint } from "@nuxt/test-utils/runtime";
import { enableAutoUnmount } from "@vue/test-utils";
import { afterEach, expect, it } from "vitest";
import BookList from "./BookList.vue";

const books = [
  { id: 1, title: "Dune" },
  { id: 2, title: "Emma" },
];

enableAutoUnmount(afterEach);
// The tests of one file share a Nuxt app, and so its stores.
afterEach(() => resetAllStores());

it("shows the books that the API lists", async () => {
  registerEndpoint("/api/books", () => books);

  const list = await mountSuspended(BookList);

  expect(list.findAll("span").map((title) => title.text())).toEqual(["Dune", "Emma"]);
});

it("takes a deleted book off the list", async () => {
  registerEndpoint("/api/books", () => books);
  registerEndpoint("/api/books/1", { method: "DELETE", handler: () => null });
  const list = await mountSuspended(BookList);

  await list.get("button").trigger("click");

  await expect.poll(() => list.findAll("span").map((title) => title.text())).toEqual(["Emma"]);
});

it("says so when the API refuses", async () => {
  registerEndpoint("/api/books", () => new Response(null, { status: 403 }));

  const list = await mountSuspended(BookList);

  expect(list.get("[role=alert]").text()).toBe("The books could not be loaded (403).");
});
