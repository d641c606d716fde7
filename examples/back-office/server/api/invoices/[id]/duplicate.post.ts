export default defineEventHandler(async (event) => {
  const organisationId = await requireOrganisation(event);
  const invoice = findInvoice(organisationId, invoiceIdOf(event));
  setResponseStatus(event, 201);
  return createInvoice(organisationId, { ...invoice, dueOn: inDays(findSettings(organisationId).paymentDays) });
});
