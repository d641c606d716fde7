import type { z } from "zod";
import type { invoiceShape } from "../utils/schemas";

export type Invoice = z.output<typeof invoiceShape>;

/** The fields that a visitor edits. */
export type InvoiceFields = Pick<Invoice, "customerId" | "dueOn" | "tags" | "note" | "lines">;
