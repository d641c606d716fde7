import type { Envelope } from "../find/plan";
import { object, string } from "./code";

/** The function that puts a body into a JSON:API document, with the row's type and id. */
export function printEnvelope({ type, hasNumericId }: Envelope): string {
  const id = `...(params.id == null ? {} : { id: ${hasNumericId ? "Number" : "String"}(params.id) })`;
  const fields = [...(type === undefined ? [] : [`type: ${string(type)}`]), "...body", id];
  return `(body: object, { params }: { params: { id?: unknown } }) => ({\n  data: ${object(fields).replaceAll("\n", "\n  ")},\n})`;
}
