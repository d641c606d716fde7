import { and, eq } from "drizzle-orm";
import { invoicesTable } from "#shared/tables";

export default defineEventHandler(async (event) => {
  const isOwn = eq(invoicesTable.organisationId, await requireOrganisation(event));
  const figureOf = (status: Invoice["status"]) =>
    db
      .select(invoiceFigures)
      .from(invoicesTable)
      .where(and(isOwn, eq(invoicesTable.status, status)))
      .get();
  return { draft: figureOf("draft"), sent: figureOf("sent"), paid: figureOf("paid") };
});
