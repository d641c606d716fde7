import {
  createResource,
  createStore,
  loadResourceRows,
  mutable,
  shape,
  type ShapeInfer,
  useResourceItem,
  useResourceList,
} from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { ref } from "vue";
import { z } from "zod";

const ticketShape = shape((f) => ({ id: f.number(), title: f.string(), labels: f.array(f.string()) }));
type Light = { readonly id: number; readonly title: string };
type Whole = { readonly id: number; readonly title: string; readonly labels: readonly string[] };

const tickets = createResource({
  name: "tickets",
  url: "/projects/:project/tickets",
  shape: ticketShape,
  listShape: shape.pick(ticketShape, { id: true, title: true }),
  perParent: true,
  wrap: (body) => ({ ticket: body }),
  routes: {
    list: { queryInput: z.object({ status: z.enum(["open", "closed"]).optional() }) },
    update: {
      method: "PUT",
      url: "/v{version}/projects/:project/tickets/{id}",
      hooks: { pre: ({ request }) => request.url },
    },
    delete: false,
  },
  matches(row, query) {
    expectTypeOf(row).toEqualTypeOf<Light>();
    return row.title === query.title;
  },
  batch: (field, values) => ({ [`${field}__in`]: values.join() }),
});
const params = { project: 1 };

it("types lists by listShape, and the row by shape", async () => {
  const { row, preview } = useResourceItem(tickets, 1, { params });
  expectTypeOf(row.value).toEqualTypeOf<Whole | null>();
  expectTypeOf(preview.value).toEqualTypeOf<Light | null>();
  expectTypeOf(useResourceList(tickets, ref({ params }), { all: true }).rows.value).toEqualTypeOf<readonly Light[]>();
  expectTypeOf(tickets.view.list.value).toEqualTypeOf<readonly Light[]>();
  expectTypeOf(tickets.model.rows.value[0]!.labels).toEqualTypeOf<readonly string[] | undefined>();
  expectTypeOf(await loadResourceRows(tickets, "id", [1], { params })).toEqualTypeOf<readonly Light[]>();
  tickets.model.rows.patch({ id: 1, title: "New" }, { params });
});

it("types each action by its route", () => {
  expectTypeOf(tickets.action).not.toHaveProperty("delete");
  void tickets.action.update({ params: { ...params, version: 2, id: 1 }, body: {} });
  // @ts-expect-error: version is missing
  void tickets.action.update({ params: { ...params, id: 1 }, body: {} });
  // @ts-expect-error: no such status
  void tickets.action.list({ params, query: { status: "gone" } });

  const feed = createResource({ name: "feed", url: "/feed", shape: ticketShape, routes: { get: false } });
  void useResourceList(feed);
  // @ts-expect-error: it has no get
  void useResourceItem(feed, 1);
  // @ts-expect-error: no such field
  createResource({ name: "feed", url: "/feed", shape: ticketShape, version: "revision" });
});

it("takes braces as parameters in a template alone", () => {
  const jobs = createStore({
    name: "jobs",
    action: ({ api }) => ({
      open: api.get({ url: "/{+path}/{job-id}", template: true }),
      literal: api.get({ url: "/jobs?fields={title}" }),
    }),
  });
  void jobs.action.open({ params: { path: "a/b", "job-id": 1 } });
  void jobs.action.literal();
  // @ts-expect-error: job-id is missing
  void jobs.action.open({ params: { path: "a/b" } });
  // @ts-expect-error: version is missing
  void createResource({ name: "jobs", url: "/v{version}/jobs", template: true, shape: ticketShape }).action.list();
});

it("types a union member by member", () => {
  const paymentShape = z.discriminatedUnion("kind", [
    z.object({ id: z.number(), kind: z.literal("card"), last4: z.string(), fee: z.number().meta({ readonly: true }) }),
    z.object({ id: z.number(), kind: z.literal("bank"), iban: z.string() }),
  ]);
  const payments = createResource({ name: "payments", url: "/payments", shape: paymentShape });
  const row = payments.view.list.value[0]!;
  if (row.kind === "bank") expectTypeOf(row.iban).toEqualTypeOf<string>();
  void payments.action.create({ body: { kind: "card", last4: "4242" } });
  // @ts-expect-error: a card has no iban
  void payments.action.create({ body: { kind: "card", iban: "NO93" } });

  const store = createStore({ name: "plain", model: ({ many }) => ({ list: many(paymentShape) }) });
  store.model.list.patch({ id: 1, iban: "NO93" });
});

it("makes read-only rows fit a prop", () => {
  const rows: readonly Whole[] = [];
  expectTypeOf(mutable(rows)).toEqualTypeOf<ShapeInfer<typeof ticketShape>[]>();
});
