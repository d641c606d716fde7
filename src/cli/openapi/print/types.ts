import type { Field, Named, Schema } from "../schema";
import { block, key, literal } from "./code";
import { filledDefault, isRequired, RICH_FORMATS } from "./scalars";
import { describe, fieldName } from "./zod";

// TypeScript cannot infer the type of a shape that holds itself, so that is written out.

type NameOf = (named: Named) => string;

function printField([name, field]: [string, Field], nameOf: NameOf): string {
  const isThere = isRequired(field) || filledDefault(field) !== undefined;
  const type = printType(field.schema, nameOf);
  return `${describe(field.schema)}${key(fieldName(name))}${isThere ? `: ${type}` : `?: ${type} | undefined`}`;
}

function printKind(schema: Schema, nameOf: NameOf): string {
  switch (schema.kind) {
    case "ref":
      return nameOf(schema.target);
    case "string":
      return RICH_FORMATS.get(schema.format ?? "")?.type ?? "string";
    case "enum":
      return schema.values.map(literal).join(" | ");
    case "union":
      return schema.members.map((member) => printType(member, nameOf)).join(" | ");
    case "array": {
      const item = schema.prefix ? "unknown" : printType(schema.items, nameOf);
      return /^[\w.]+$/.test(item) ? `${item}[]` : `(${item})[]`;
    }
    case "object": {
      const { fields, rest, closed } = schema;
      const others = rest && !fields.size ? printType(rest, nameOf) : "unknown";
      const index = (rest ?? (!fields.size && !closed)) ? [`[key: string]: ${others}`] : [];
      return block([...[...fields].map((entry) => printField(entry, nameOf)), ...index], "{", "}", ";");
    }
    default:
      return schema.kind;
  }
}

export function printType(schema: Schema, nameOf: NameOf): string {
  const type = printKind(schema, nameOf);
  return schema.nullable ? `${type} | null` : type;
}
