import { eq } from "drizzle-orm";
import { invoicesTable } from "#shared/tables";

export default defineEventHandler(async (event) => {
  const organisationId = await requireOrganisation(event);
  const seen = await readShapeBody(event, invoiceShape.pick({ revision: true }), { keep: ["revision"] });
  const { id, number, status, revision } = findInvoice(organisationId, invoiceIdOf(event));
  if (seen.revision !== revision) throw createError({ status: 409, message: `Invoice ${number} has changed.` });
  if (status !== "draft") throw createError({ status: 422, message: `Invoice ${number} is no longer a draft.` });
  db.delete(invoicesTable).where(eq(invoicesTable.id, id)).run();
  return null;
});
