import { asc, desc, sql, type SQLWrapper } from "drizzle-orm";
import type { H3Event } from "h3";
import { z } from "zod";

/** The signed-in user's organisation. Without a session, the request ends with a 401. */
export async function requireOrganisation(event: H3Event) {
  const { user } = await requireUserSession(event);
  return user.organisationId;
}

/** What a table sends beside its filters. */
export const pageQuery = z.object({
  page: z.int().min(1).max(1e9).default(1),
  size: z.int().min(1).max(100).default(10),
  sort: z.string().default(""),
});

/** The SQL order for `number,-total`. Only the given columns can be named. */
export function orderOf(sort: string, columns: Record<string, SQLWrapper>) {
  return sort.split(",").flatMap((part) => {
    const column = new Map(Object.entries(columns)).get(part.replace(/^-/, ""));
    return column ? [part.startsWith("-") ? desc(column) : asc(column)] : [];
  });
}

export function contains(column: SQLWrapper, text: string) {
  return sql`instr(lower(${column}), lower(${text})) > 0`;
}

/** A refusal that a form shows at this field. */
export function refuseField(field: string, message: string) {
  return createError({ status: 422, message, data: { errors: { [field]: [message] } } });
}
