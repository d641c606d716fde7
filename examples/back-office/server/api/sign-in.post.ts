import { eq } from "drizzle-orm";
import { usersTable } from "#shared/tables";

export default defineEventHandler(async (event) => {
  const { email, password } = await readShapeBody(event, credentialsShape);
  const user = db.select().from(usersTable).where(eq(usersTable.email, email.toLowerCase())).get();
  if (!user || !(await verifyPassword(user.passwordHash, password))) {
    throw refuseField("password", "The email address or the password is wrong.");
  }
  await replaceUserSession(event, { user: { id: user.id, organisationId: user.organisationId, email: user.email } });
  return null;
});
