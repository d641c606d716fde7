import { join } from "node:path";
import { findPocketBase } from "../../../scripts/pocketbase.mjs";
import { ROOT, startServer } from "../../support/app";
import type { Backend } from "./backend";

const MIGRATIONS = join(ROOT, "test/backends/pocketbase/migrations");

export const pocketbase: Backend = {
  name: "pocketbase",
  start(dir) {
    const options = [`--dir=${dir}`, `--migrationsDir=${MIGRATIONS}`, "--automigrate=false"];
    return startServer(findPocketBase(), (port) => ["serve", `--http=127.0.0.1:${port}`, ...options], dir);
  },
  key: "id",
  path: (collection) => `/api/collections/${collection}/records`,
  ticketsSql: `
    SELECT project.slug AS project, ticket.slug, title, status, description, (
      SELECT json_group_array(label.name) FROM json_each(ticket.labels) link
      JOIN labels label ON label.id = link.value
    ) AS labels
    FROM tickets ticket JOIN projects project ON project.id = ticket.project`,
};
