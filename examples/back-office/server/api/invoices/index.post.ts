export default defineEventHandler(async (event) => {
  const organisationId = await requireOrganisation(event);
  const fields = await readShapeBody(event, invoiceShape);
  setResponseStatus(event, 201);
  return createInvoice(organisationId, fields);
});
