export default defineEventHandler(async (event) => {
  const organisationId = await requireOrganisation(event);
  const { revision, ...changes } = await readShapeBody(event, invoiceShape, { partial: true, keep: ["revision"] });
  const invoice = findInvoice(organisationId, invoiceIdOf(event));
  if (revision !== invoice.revision) throw createError({ status: 409, message: "Someone has changed this invoice." });
  if (invoice.status === "paid") throw createError({ status: 422, message: "A paid invoice cannot be changed." });
  return changeInvoice(invoice, changes);
});
