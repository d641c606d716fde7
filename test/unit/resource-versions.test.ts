import { createResource } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { withApi } from "../support/books";

const params = { id: 1 };
const define = (revision = z.number()) =>
  createResource({
    name: "notes",
    url: "/notes",
    shape: z.object({ id: z.number(), revision, title: z.string(), text: z.string().default("") }),
    version: "revision",
    staleTime: 60_000,
  });
const light = (revision) => ({ id: 1, revision, title: `Title ${revision}` });
const whole = (revision) => ({ ...light(revision), text: `Text ${revision}` });

/** Makes a call, and returns the function that answers it. */
async function start(server, call) {
  const index = server.requests.length;
  const result = call();
  const request = await server.request(index);
  return (data) => (request.json(data), result);
}

it.each([
  ["numbers", z.number(), 9, 10],
  ["digits", z.string(), "9", "10"],
  ["dates", z.date(), "2026-03-04T10:00:00+02:00", "2026-03-04T09:00:00Z"],
  ["instants as text", z.string(), "2026-03-04T10:00:00+02:00", "2026-03-04 09:00:00Z"],
  ["instants a microsecond apart", z.string(), "2026-03-04T10:00:00.000001Z", "2026-03-04T10:00:00.000002Z"],
])("keeps the newer row when a later request brings an older one: %s", (_, field, older, newer) =>
  withApi(undefined, async (server) => {
    const notes = define(field);
    await (
      await start(server, () => notes.action.get({ params }))
    )(whole(newer));
    await (
      await start(server, () => notes.action.list())
    )([whole(older)]);
    expect(notes.view.list.value).toMatchObject([{ title: `Title ${newer}`, text: `Text ${newer}` }]);
  }),
);

it("takes the newer version from the earlier request", () =>
  withApi(undefined, async (server) => {
    const notes = define();
    const earlier = await start(server, () => notes.action.get({ params }));
    await (
      await start(server, () => notes.action.list())
    )([whole(4)]);
    await earlier(whole(5));
    expect(notes.view.list.value).toEqual([whole(5)]);
  }));

it("settles a tie by the order of the requests", () =>
  withApi(undefined, async (server) => {
    const notes = define();
    const earlier = await start(server, () => notes.action.get({ params }));
    await (
      await start(server, () => notes.action.list())
    )([{ ...whole(5), title: "Later" }]);
    await earlier(whole(5));
    expect(notes.view.list.value[0].title).toBe("Later");
  }));

it("takes from an older row the fields that no newer one gave, and leaves them stale", () =>
  withApi(undefined, async (server) => {
    const notes = define();
    const get = () => start(server, () => notes.action.get({ params }));
    await (
      await start(server, () => notes.action.list())
    )([light(5)]);
    expect(await (await get())(whole(4))).toEqual({ ...light(5), text: "Text 4" });
    expect(await (await get())(whole(3))).toEqual({ ...light(5), text: "Text 4" });
    expect(await (await get())(whole(5))).toEqual(whole(5));
    await notes.action.get({ params });
    expect(server.requests).toHaveLength(4);
  }));

it.each([
  [4, 2],
  [5, 3],
])("after a light row of version %i over a whole one of 4, has made %i requests", (revision, requests) =>
  withApi(
    ({ path }) => (path === "/notes" ? [light(revision)] : whole(4)),
    async (server) => {
      const notes = define();
      await notes.action.get({ params });
      await notes.action.list();
      await notes.action.get({ params });
      expect(server.requests).toHaveLength(requests);
    },
  ),
);

it("does not let the late reply of a write replace a newer row", () =>
  withApi(undefined, async (server) => {
    const notes = define();
    const saving = await start(server, () => notes.action.update({ params, body: { title: "Title 4" } }));
    await (
      await start(server, () => notes.action.list())
    )([whole(5)]);
    await saving(whole(4));
    expect(notes.view.list.value).toEqual([whole(5)]);
  }));
