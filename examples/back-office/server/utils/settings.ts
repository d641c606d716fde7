import { eq } from "drizzle-orm";
import { organisationsTable } from "#shared/tables";

export function findSettings(organisationId: number) {
  const organisation = db.select().from(organisationsTable).where(eq(organisationsTable.id, organisationId)).get();
  return settingsShape.parse(organisation);
}
