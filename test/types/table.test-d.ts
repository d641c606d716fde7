import {
  belongsTo,
  createResource,
  prefetchResourceItem,
  prefetchResourceList,
  useResourceList,
  useResourceTable,
  useStoreBulk,
} from "nuxt-shapestore/runtime";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";

const shape = z.object({ id: z.number(), title: z.string(), ownerId: z.number() });
const people = createResource({
  name: "people",
  url: "/people",
  shape: z.object({ id: z.number(), name: z.string() }),
});
const bills = createResource({ name: "bills", url: "/bills", shape, listMeta: z.object({ sum: z.number() }) });
const nested = createResource({ name: "nested", url: "/shops/:shop/bills", shape });

it("types a table from the shape, its filters and its relations", async () => {
  const { rows, selected, filters, meta } = await useResourceTable(bills, {
    filters: z.object({ q: z.string().default(""), status: z.enum(["open", "paid"]).optional() }),
    sortable: ["title", "owner.name"],
    include: { owner: belongsTo(people, "ownerId") },
  });
  expectTypeOf(filters).toEqualTypeOf<{ q: string; status?: "open" | "paid" }>();
  expectTypeOf(meta.value).toEqualTypeOf<{ readonly sum: number } | undefined>();
  expectTypeOf(rows.value[0]!.owner?.name).toEqualTypeOf<string | undefined>();
  expectTypeOf(selected.value).toEqualTypeOf(rows.value);
  expectTypeOf(rows.value).toExtend<object[]>();
  expectTypeOf(useResourceList(people).meta.value).toEqualTypeOf<undefined>();
});

it("refuses a sort field that the row lacks, and missing params", () => {
  // @ts-expect-error There is no such field.
  useResourceTable(bills, { sortable: ["titel"] });
  // @ts-expect-error The URL has a parameter.
  useResourceTable(nested);
  // @ts-expect-error The URL has a parameter.
  prefetchResourceItem(nested, 1);
  // @ts-expect-error The URL has a parameter.
  prefetchResourceList(nested);
  useResourceTable(nested, { params: () => ({ shop: "a" }) });
  prefetchResourceItem(nested, 1, { params: { shop: "a" } });
});

it("types a bulk's calls and results from its action", async () => {
  const { execute } = useStoreBulk(bills, "update");
  const { done, failed } = await execute([{ params: { id: 1 }, body: { title: "New" } }]);
  expectTypeOf(done[0]!.result.title).toEqualTypeOf<string | undefined>();
  expectTypeOf(failed[0]!.call.params.id).toBeNumber();
  // @ts-expect-error A call needs its row.
  await execute([{ body: { title: "New" } }]);
});
