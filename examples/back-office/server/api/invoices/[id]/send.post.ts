export default defineEventHandler(async (event) => {
  const invoice = findInvoice(await requireOrganisation(event), invoiceIdOf(event));
  const { number, status, organisationId, customerId } = invoice;
  const customer = findCustomer(organisationId, customerId);
  if (status !== "draft") throw createError({ status: 422, message: `Invoice ${number} was sent already.` });
  if (!customer?.email) {
    throw createError({ status: 422, message: `Invoice ${number}: ${customer?.name} has no email address.` });
  }
  // This example sends no mail.
  return changeInvoice(invoice, { status: "sent" });
});
