import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { drizzle } from "drizzle-orm/better-sqlite3";

const { database } = useRuntimeConfig();
mkdirSync(dirname(database), { recursive: true });

export const db = drizzle(database, { casing: "snake_case" });
