import { createResource, inputFields, locking, offline, useOfflineQueue } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { memoryStorage, setOnline } from "../support/offline";
import { withRoutes } from "../support/routes";

const shape = z.object({ id: z.number(), title: z.string(), note: z.string(), author: z.object({ id: z.number() }) });
const input = { update: z.object({ title: z.string(), note: z.string(), authorId: z.number() }).partial() };
const fromRow = inputFields({ authorId: "author.id" });
const params = { id: 1 };

/** A server with one post, which refuses an old ETag. */
function postApi() {
  const api = { row: { id: 1, title: "A", note: "Old", author: { id: 4 } }, revision: 1, saved: [] };
  const reply = ({ json }) => json(api.row, 200, { etag: `"${api.revision}"` });
  function save(request) {
    const { headers, url, body, json } = request;
    if (headers["if-match"] && headers["if-match"] !== `"${api.revision}"`) return json({}, 412);
    api.saved.push([`${request.method} ${url}`, body]);
    change({ title: body.title });
    reply(request);
  }
  function change(fields) {
    Object.assign(api.row, fields);
    api.revision++;
  }
  return { saved: api.saved, change, routes: { "GET /posts/1": reply, "PUT /posts/1": save, "PATCH /posts/1": save } };
}

const whole = { title: "B", note: "Theirs", authorId: 4 };
const ROUTES = [
  ["a PUT of its input's fields", { method: "PUT", fromRow }, ["PUT /posts/1", whole]],
  ["a PATCH of them all", { fromRow }, ["PATCH /posts/1", whole]],
  ["a PATCH with a mask", { mask: "updateMask" }, ["PATCH /posts/1?updateMask=title", { title: "B" }]],
  [
    "a PATCH with a mask of its own",
    { mask: (fields) => ({ paths: `/${fields}` }) },
    ["PATCH /posts/1?paths=%2Ftitle", { title: "B" }],
  ],
];
const postsWith = (update, extensions) =>
  createResource({ name: "posts", url: "/posts", shape, input, routes: { update }, extensions });

it.each(ROUTES)("keeps another's change under locking, in %s", (_, update, expected) => {
  const { routes, saved, change } = postApi();
  return withRoutes(routes, async () => {
    const posts = postsWith(update, [locking("etag")]);
    await posts.action.get({ params });
    change({ note: "Theirs" });
    await posts.action.update({ params, body: { title: "B" } });
    expect(saved).toEqual([expected]);
  });
});

it.each(ROUTES)("keeps a change that was made while it was queued, in %s", (_, update, expected) => {
  const { routes, saved, change } = postApi();
  return withRoutes(routes, async () => {
    const posts = postsWith(update, [offline({ storage: memoryStorage() })]);
    await posts.action.get({ params });
    setOnline(false);
    await posts.action.update({ params, body: { title: "B" } });
    change({ note: "Theirs" });
    setOnline(true);
    await useOfflineQueue().flush();
    await expect.poll(() => saved).toEqual([expected]);
  });
});
