import { createResource } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { takeLogs } from "../support/console";
import { withRoutes } from "../support/routes";

const shape = z.object({ run: z.number(), name: z.string() });
const routes = { "GET /jobs": () => ["lint", "test", "test"].map((name, index) => ({ run: index < 2 ? 7 : 8, name })) };

it("warns once of a list that has one id twice", () =>
  withRoutes(routes, async () => {
    const jobs = createResource({ name: "jobs", url: "/jobs", shape, identifier: "run" });
    await jobs.action.list();
    await jobs.action.list();
    expect(takeLogs()).toEqual([expect.stringMatching(/jobs: a list has several rows with run 7.*Set identifier/)]);
  }));

it("does not warn where a key of several fields tells the rows apart", () =>
  withRoutes(routes, async () => {
    const jobs = createResource({ name: "jobs", url: "/jobs", shape, identifier: ["run", "name"] });
    expect([(await jobs.action.list()).length, takeLogs()]).toEqual([3, []]);
  }));
