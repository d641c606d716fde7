export default defineEventHandler(async (event) => {
  const customer = findCustomer(await requireOrganisation(event), Number(getRouterParam(event, "id")));
  if (!customer) throw createError({ status: 404, message: "This customer does not exist." });
  return customer;
});
