import { createResource, persist } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { withRoutes } from "../support/routes";
import { idle } from "./persist-support";

const shape = z.object({ id: z.number(), mail: z.email(), tags: z.array(z.string()), note: z.string().optional() });
const usersWith = (request) =>
  createResource({ name: "users", url: "/users", shape, request, extensions: [persist()] });

it("keeps the rows of a lenient reply over a reload, and drops them for a store that has become strict", async () => {
  const users = usersWith({ validate: "lenient" });
  await withRoutes({ "GET /users": () => [{ id: 1, mail: "n/a", tags: null, note: null }] }, () => users.action.list());
  await idle();
  expect(testScope().run(() => users.view.list.value)).toEqual([{ id: 1, mail: "n/a", tags: [] }]);

  const strict = usersWith({});
  expect(testScope().run(() => strict.view.list.value)).toEqual([]);
  await idle();
  expect(takeLogs().join()).toContain('"mail"');
});
