export default defineEventHandler(async (event) => findSettings(await requireOrganisation(event)));
