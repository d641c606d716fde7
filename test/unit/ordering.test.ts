import { expect, it } from "vitest";
import { book, bookStore, withApi } from "../support/books";

const { list, get, create, update, delete: remove } = bookStore.action;
const { model } = bookStore;
const allow = { concurrent: "allow" };

/** Each `start` sends a request, and returns a function that answers it and waits for the commit. */
const race = (test) => () =>
  withApi(undefined, (server) =>
    test(async (action, options) => {
      const index = server.requests.length;
      const call = action({ ...allow, ...options });
      const request = await server.request(index);
      return (data) => (request.json(data, data === undefined ? 204 : 200), call);
    }),
  );

it(
  "keeps the newer list when the older one arrives last",
  race(async (start) => {
    const [older, newer] = [await start(list), await start(list)];
    await newer([book(2)]);
    const shown = model.list.value;
    await older([book(1)]);
    expect(model.list.value).toBe(shown);
    expect(shown).toEqual([book(2)]);
  }),
);

it(
  "takes the newer list when it arrives last",
  race(async (start) => {
    const [older, newer] = [await start(list), await start(list)];
    await older([book(1)]);
    await newer([book(2)]);
    expect(model.list.value).toEqual([book(2)]);
  }),
);

it.each([
  ["that knows none of them", [book(1), book(2)], true],
  ["that has the added row already", [book(1), book(2), book(3)], true],
  ["that is the first to be loaded", [book(1), book(2)], false],
])("keeps a PATCH, an ADD and a DELETE under an old list %s", (_, old, loaded) =>
  race(async (start) => {
    if (loaded) model.list.set([book(1), book(2)]);
    const read = await start(list);
    await (
      await start(update, { params: { id: 1 }, body: { price: 5 } })
    )(book(1, { price: 5 }));
    await (
      await start(create, { body: {} })
    )(book(3));
    await (
      await start(remove, { params: { id: 2 } })
    )();
    await read(old);
    expect(model.list.value).toEqual([book(1, { price: 5 }), book(3)]);
  })(),
);

it(
  "keeps direct writes made after the call, but not those made before it",
  race(async (start) => {
    model.list.add(book(8));
    const read = start(list);
    model.list.add(book(9));
    model.list.patch({ id: 1, price: 0 });
    await (
      await read
    )([book(1)]);
    expect(model.list.value).toEqual([book(1, { price: 0 }), book(9)]);
  }),
);

it(
  "keeps a write that was sent before a read and confirmed after it began",
  race(async (start) => {
    model.list.set([book(1)]);
    const write = await start(update, { params: { id: 1 }, body: { price: 5 } });
    const read = await start(list);
    await write(book(1, { price: 5 }));
    await read([book(1), book(2)]);
    expect(model.list.value).toEqual([book(1, { price: 5 }), book(2)]);
  }),
);

it.each([
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
])(
  "keeps two overlapping edits of one row, when the server takes %i first and %i is answered first",
  (taken, answered) =>
    race(async (start) => {
      model.list.set([book(1)]);
      const edits = [{ title: "New" }, { price: 5 }];
      const answers = [
        await start(update, { params: { id: 1 }, body: edits[0] }),
        await start(update, { params: { id: 1 }, body: edits[1] }),
      ];
      const both = book(1, { ...edits[0], ...edits[1] });
      for (const index of [answered, 1 - answered])
        await answers[index](index === taken ? book(1, edits[index]) : both);
      expect(model.list.value).toEqual([both]);
    })(),
);

it(
  "does not carry an edit of one row over to another that a late reply brings",
  race(async (start) => {
    model.current.set(book(1));
    const read = await start(get, { params: { id: 2 } });
    model.current.patch({ title: "Edited" });
    await read(book(2));
    expect(model.current.value).toEqual(book(2));
  }),
);
