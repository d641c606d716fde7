import { customType, integer, sqliteTable, text, unique } from "drizzle-orm/sqlite-core";

/** Euros in the app, and whole cents in the database. */
const money = customType<{ data: number; driverData: number }>({
  dataType: () => "integer",
  toDriver: (euros) => Math.round(euros * 100),
  fromDriver: (cents) => cents / 100,
});

const id = () => integer().primaryKey({ autoIncrement: true });
const organisationId = () =>
  integer()
    .notNull()
    .references(() => organisationsTable.id);

export const organisationsTable = sqliteTable("organisations", {
  id: id(),
  name: text().notNull(),
  paymentDays: integer().notNull(),
  footer: text().notNull(),
  lastInvoiceNumber: integer().notNull().default(1000),
});

export const usersTable = sqliteTable("users", {
  id: id(),
  organisationId: organisationId(),
  email: text().notNull().unique(),
  passwordHash: text().notNull(),
});

export const customersTable = sqliteTable("customers", {
  id: id(),
  organisationId: organisationId(),
  name: text().notNull(),
  email: text(),
});

export const invoicesTable = sqliteTable(
  "invoices",
  {
    id: id(),
    organisationId: organisationId(),
    number: integer().notNull(),
    customerId: integer()
      .notNull()
      .references(() => customersTable.id),
    status: text({ enum: ["draft", "sent", "paid"] })
      .notNull()
      .default("draft"),
    dueOn: integer({ mode: "timestamp" }).notNull(),
    tags: text({ mode: "json" }).$type<string[]>().notNull(),
    note: text().notNull(),
    total: money().notNull(),
    revision: integer().notNull().default(1),
  },
  (table) => [unique().on(table.organisationId, table.number)],
);

export const linesTable = sqliteTable("lines", {
  id: id(),
  invoiceId: integer()
    .notNull()
    .references(() => invoicesTable.id, { onDelete: "cascade" }),
  position: integer().notNull(),
  text: text().notNull(),
  count: integer().notNull(),
  price: money().notNull(),
});
