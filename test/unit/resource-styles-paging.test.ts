import { createResource, useResourceList } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { z } from "zod";
import { withRoutes } from "../support/routes";

// How APIs differ in their pages. Each is a resource by options alone.

const base = { name: "seeds", url: "/seeds", shape: z.object({ id: z.number(), kind: z.string() }) };
const seeds = ["bean", "pea", "bean", "bean", "pea"].map((kind, index) => ({ id: index + 1, kind }));
const ofKind = (kind) => seeds.filter((seed) => seed.kind === kind);

const styles = [
  {
    style: "page numbers from 0",
    options: {
      unwrap: { list: "data" },
      paging: { kind: "page", first: 0, param: "Index", size: 2, sizeParam: "Size", total: "count" },
    },
    answer(rows, { query }) {
      const start = Number(query.get("Index")) * 2;
      return { count: rows.length, data: rows.slice(start, start + 2) };
    },
    pages: ["kind=bean&Index=0&Size=2", "kind=bean&Index=1&Size=2"],
  },
  {
    style: "offsets and a link to the next page",
    options: { unwrap: { list: "results" }, paging: { kind: "offset", size: 2, total: "count", next: "next" } },
    answer(rows, { query }) {
      const end = Number(query.get("offset")) + 2;
      const next = end < rows.length ? `/seeds?offset=${end}` : null;
      return { count: rows.length, next, results: rows.slice(end - 2, end) };
    },
    pages: ["kind=bean&offset=0&limit=2", "kind=bean&offset=2&limit=2"],
  },
  {
    style: "offsets and a Content-Range",
    options: { paging: { kind: "offset", size: 2, total: { header: "content-range" } } },
    answer(rows, { query, json }) {
      const start = Number(query.get("offset"));
      const page = rows.slice(start, start + 2);
      const range = page.length ? `${start}-${start + page.length - 1}` : "*";
      json(page, page.length < rows.length ? 206 : 200, { "content-range": `${range}/${rows.length}` });
    },
    pages: ["kind=bean&offset=0&limit=2", "kind=bean&offset=2&limit=2"],
  },
  {
    style: "cursors, in replies that leave out what is empty",
    options: {
      unwrap: { list: (body) => body.seeds ?? [] },
      paging: { kind: "cursor", param: "token", size: 2, sizeParam: "count", next: "nextToken" },
    },
    answer(rows, { query }) {
      const rest = rows.filter(({ id }) => id > Number(atob(query.get("token") ?? "")));
      return {
        seeds: rest.length ? rest.slice(0, 2) : undefined,
        nextToken: rest.length > 2 ? btoa(rest[1].id) : undefined,
      };
    },
    pages: ["kind=bean&count=2", "kind=bean&token=Mw%3D%3D&count=2"],
  },
];

it.each(styles)("loads a filtered list to its end by $style", ({ options, answer, pages }) => {
  const resource = createResource({ ...base, ...options });

  return withRoutes({ "GET /seeds": (request) => answer(ofKind(request.query.get("kind")), request) }, async (api) => {
    const { rows, total, hasMore, loadMore, error } = await useResourceList(resource, { query: { kind: "bean" } });
    expect([rows.value.length, hasMore.value]).toEqual([2, true]);
    await loadMore();
    expect([rows.value, total.value, hasMore.value, error.value]).toEqual([ofKind("bean"), 3, false, null]);
    expect(api.takeLog()).toEqual(pages.map((query) => `GET /seeds?${query}`));
  });
});

it.each(styles)("shows an empty list by $style", ({ options, answer }) => {
  const resource = createResource({ ...base, ...options });

  return withRoutes({ "GET /seeds": (request) => answer([], request) }, async () => {
    const { rows, total, hasMore, status } = await useResourceList(resource);
    expect([rows.value, total.value, hasMore.value, status.value]).toEqual([[], 0, false, "success"]);
  });
});
