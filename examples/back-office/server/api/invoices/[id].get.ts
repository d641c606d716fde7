export default defineEventHandler(async (event) => findInvoice(await requireOrganisation(event), invoiceIdOf(event)));
