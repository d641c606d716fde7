import { and, desc, eq, getTableColumns, or } from "drizzle-orm";
import { customersTable, invoicesTable } from "#shared/tables";

const query = pageQuery.extend(invoiceFilters.shape);
const { number, dueOn, total, tags } = invoicesTable;
const ofCustomer = eq(customersTable.id, invoicesTable.customerId);

export default defineEventHandler(async (event) => {
  const organisationId = await requireOrganisation(event);
  const { q, status, sort, page, size } = await readShapeQuery(event, query);
  const where = and(
    eq(invoicesTable.organisationId, organisationId),
    or(contains(number, q), contains(customersTable.name, q), contains(tags, q)),
    status ? eq(invoicesTable.status, status) : undefined,
  );
  const rows = db
    .select(getTableColumns(invoicesTable))
    .from(invoicesTable)
    .innerJoin(customersTable, ofCustomer)
    .where(where)
    .orderBy(...orderOf(sort, { number, dueOn, total }), desc(number))
    .limit(size)
    .offset((page - 1) * size)
    .all();
  const figures = db
    .select(invoiceFigures)
    .from(invoicesTable)
    .innerJoin(customersTable, ofCustomer)
    .where(where)
    .get();
  return { rows, ...figures };
});
