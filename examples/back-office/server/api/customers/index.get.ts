import { and, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { customersTable } from "#shared/tables";

const query = pageQuery.extend(customerFilters.shape).extend({ id: z.array(z.int()).max(100).optional() });

export default defineEventHandler(async (event) => {
  const organisationId = await requireOrganisation(event);
  const { q, id, sort, page, size } = await readShapeQuery(event, query);
  const where = and(
    eq(customersTable.organisationId, organisationId),
    contains(customersTable.name, q),
    id && inArray(customersTable.id, id),
  );
  const rows = db
    .select()
    .from(customersTable)
    .where(where)
    .orderBy(...orderOf(sort, { name: customersTable.name }), customersTable.name, customersTable.id)
    .limit(size)
    .offset((page - 1) * size)
    .all();
  return { rows, count: await db.$count(customersTable, where) };
});
