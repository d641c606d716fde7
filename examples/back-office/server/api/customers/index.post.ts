import { customersTable } from "#shared/tables";

export default defineEventHandler(async (event) => {
  const organisationId = await requireOrganisation(event);
  const { name, email } = await readShapeBody(event, customerShape);
  setResponseStatus(event, 201);
  return db.insert(customersTable).values({ organisationId, name, email }).returning().get();
});
