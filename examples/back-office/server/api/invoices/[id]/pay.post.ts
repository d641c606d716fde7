export default defineEventHandler(async (event) => {
  const invoice = findInvoice(await requireOrganisation(event), invoiceIdOf(event));
  if (invoice.status !== "sent") {
    throw createError({ status: 422, message: `Invoice ${invoice.number} is not waiting for payment.` });
  }
  return changeInvoice(invoice, { status: "paid" });
});
