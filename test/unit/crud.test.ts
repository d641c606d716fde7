import { expect, it } from "vitest";
import { book, bookStore, withApi } from "../support/books";
import { takeLogs } from "../support/console";

it("lists, reads, creates, edits and deletes", () =>
  withApi(
    ({ method, path, body, json }) => {
      if (method === "GET") return path === "/books" ? [book(1), book(2)] : book(2);
      if (method === "DELETE") return json(undefined, 204);
      return book(method === "POST" ? 3 : 1, body as object);
    },
    async () => {
      expect(await bookStore.action.list()).toEqual({ list: [book(1), book(2)] });
      await bookStore.action.get({ params: { id: 2 } });
      await bookStore.action.create({ body: { title: "New" } });
      await bookStore.action.update({ params: { id: 1 }, body: { price: 5 } });
      await bookStore.action.delete({ params: { id: 2 } });

      expect(bookStore.view.book.value).toEqual(book(2));
      expect(bookStore.view.books.value).toEqual([book(1, { price: 5 }), book(3, { title: "New" })]);
      expect(bookStore.view.count.value).toBe(2);
    },
  ));

it("warns of data that is given in place of a call's options", () =>
  withApi(
    () => book(1),
    async () => {
      await bookStore.action.create({ title: "Dune" });
      expect(takeLogs()).toEqual([expect.stringContaining("books.create: a call has no option title. Put data under")]);
    },
  ));
