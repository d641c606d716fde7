import { join } from "node:path";
import { findPython } from "../../../scripts/django.mjs";
import { ROOT, run, startServer } from "../../support/app";
import type { Backend } from "./backend";

const PROJECT = join(ROOT, "test/backends/django");

export const django: Backend = {
  name: "django",
  async start(dir) {
    const env = { DATA_DIR: dir, PYTHONDONTWRITEBYTECODE: "1" };
    await run(findPython(), ["manage.py", "migrate", "--run-syncdb"], PROJECT, env);
    return startServer(
      findPython(),
      (port) => ["manage.py", "runserver", "--noreload", `127.0.0.1:${port}`],
      PROJECT,
      env,
    );
  },
  key: "slug",
  path: (collection, project) => (project ? `/api/projects/${project}/${collection}/` : `/api/${collection}/`),
  ticketsSql: `
    SELECT project.slug AS project, ticket.slug, title, status, description, (
      SELECT json_group_array(label.name) FROM tracker_ticket_labels link
      JOIN tracker_label label ON label.id = link.label_id WHERE link.ticket_id = ticket.id
    ) AS labels
    FROM tracker_ticket ticket JOIN tracker_project project ON project.id = ticket.project_id`,
};
