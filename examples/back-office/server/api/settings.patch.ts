import { eq } from "drizzle-orm";
import { organisationsTable } from "#shared/tables";

export default defineEventHandler(async (event) => {
  const id = await requireOrganisation(event);
  const changes = await readShapeBody(event, settingsShape, { partial: true });
  db.update(organisationsTable)
    .set({ ...changes, id })
    .where(eq(organisationsTable.id, id))
    .run();
  return findSettings(id);
});
