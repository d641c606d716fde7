import { and, eq, notInArray, sql } from "drizzle-orm";
import type { H3Event } from "h3";
import { customersTable, invoicesTable, linesTable, organisationsTable } from "#shared/tables";

// The driver is synchronous, so no other request comes between a route's check and its write.

export function findInvoice(organisationId: number, id: number) {
  const isOwn = and(eq(invoicesTable.organisationId, organisationId), eq(invoicesTable.id, id));
  const invoice = db.select().from(invoicesTable).where(isOwn).get();
  if (!invoice) throw createError({ status: 404, message: "This invoice does not exist." });
  const lines = db.select().from(linesTable).where(eq(linesTable.invoiceId, id)).orderBy(linesTable.position).all();
  return { ...invoice, lines };
}

export function invoiceIdOf(event: H3Event) {
  return Number(getRouterParam(event, "id"));
}

export function findCustomer(organisationId: number, id: number) {
  const isOwn = and(eq(customersTable.organisationId, organisationId), eq(customersTable.id, id));
  return db.select().from(customersTable).where(isOwn).get();
}

function checkCustomer(organisationId: number, id: number) {
  if (!findCustomer(organisationId, id)) throw refuseField("customerId", "Choose one of your customers.");
}

const totalOf = (lines: Invoice["lines"]) => lines.reduce((sum, { count, price }) => sum + count * price, 0);

/** Lines keep their ids, by which a form matches them when it merges two edits. */
function saveLines(invoiceId: number, lines: Invoice["lines"]) {
  const ofInvoice = eq(linesTable.invoiceId, invoiceId);
  const ids = lines.map(({ id = 0, text, count, price }, position) => {
    const values = { invoiceId, position, text, count, price };
    const isLine = and(ofInvoice, eq(linesTable.id, id));
    const updated = db.update(linesTable).set(values).where(isLine).run();
    return updated.changes ? id : db.insert(linesTable).values(values).returning().get().id;
  });
  db.delete(linesTable)
    .where(and(ofInvoice, notInArray(linesTable.id, ids)))
    .run();
}

export function createInvoice(organisationId: number, { customerId, dueOn, tags, note, lines }: InvoiceFields) {
  checkCustomer(organisationId, customerId);
  return db.transaction(() => {
    const { number } = db
      .update(organisationsTable)
      .set({ lastInvoiceNumber: sql`${organisationsTable.lastInvoiceNumber} + 1` })
      .where(eq(organisationsTable.id, organisationId))
      .returning({ number: organisationsTable.lastInvoiceNumber })
      .get();
    const values = { organisationId, number, customerId, dueOn, tags, note, total: totalOf(lines) };
    const { id } = db.insert(invoicesTable).values(values).returning().get();
    saveLines(id, lines);
    return findInvoice(organisationId, id);
  });
}

/** Every change raises the revision, which is how a form learns that someone else was first. */
export function changeInvoice(
  { id, organisationId, revision }: ReturnType<typeof findInvoice>,
  { lines, ...fields }: Partial<InvoiceFields & Pick<Invoice, "status">>,
) {
  if (fields.customerId !== undefined) checkCustomer(organisationId, fields.customerId);
  return db.transaction(() => {
    const values = { ...fields, total: lines && totalOf(lines), revision: revision + 1 };
    db.update(invoicesTable).set(values).where(eq(invoicesTable.id, id)).run();
    if (lines) saveLines(id, lines);
    return findInvoice(organisationId, id);
  });
}

/** The day that lies this many days from today, at midnight UTC. */
export function inDays(days: number) {
  const today = new Date(new Date().toISOString().slice(0, 10));
  return new Date(today.getTime() + days * 24 * 60 * 60 * 1000);
}

/** The columns that count some invoices, and add them up. */
export const invoiceFigures = {
  count: sql`count(*)`.mapWith(Number),
  sum: sql`coalesce(sum(${invoicesTable.total}), 0)`.mapWith(invoicesTable.total),
};
