import { migrate } from "drizzle-orm/better-sqlite3/migrator";
import { usersTable } from "#shared/tables";

async function prepare() {
  migrate(db, { migrationsFolder: "server/migrations" });
  if (await db.$count(usersTable)) return;
  const passwordHash = await hashPassword("invoices");
  db.transaction(() => addSamples(passwordHash));
}

export default defineNitroPlugin((nitro) => {
  const prepared = prepare();
  nitro.hooks.hook("request", () => prepared);
});
