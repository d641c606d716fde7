import { fieldsOf, hasFlag, isSame, membersOf, objectOf, resolve, type Schema, typeOf } from "../schema";
import { singular, squash } from "../words";

// Whether a row that was read can be sent back as the body of a PUT.

export interface PutBody {
  /** Why it cannot. */
  fault?: string;
  /** The fields of the body that are ids of objects in the row, each with its place there: `author.id`. */
  ids: Record<string, string>;
}

function itemsOf(schema: Schema): Schema | undefined {
  const resolved = resolve(schema);
  return resolved.kind === "array" ? resolved.items : undefined;
}

/** The types that a value may have, with those of its items where it is a list. */
function typesOf(schema: Schema): string[] {
  return membersOf(schema).flatMap((member) => {
    const items = itemsOf(member);
    return items ? membersOf(items).map((item) => `list of ${typeOf(item)}`) : [typeOf(member)];
  });
}

/** Whether the body's field takes the row's values. It may take more, as a decimal that is a number or a text. */
function takes(sent: Schema, read: Schema): boolean {
  const [taken, given] = [typesOf(sent), typesOf(read)];
  if ([...taken, ...given].some((type) => type.endsWith("unknown"))) return true;
  return (
    given.every((type) => type === "null" || taken.includes(type)) ||
    (typeOf(sent) === "number" && typeOf(read) === "number")
  );
}

const ID_ENDING = /(?:_|(?<=[a-z]))(?:ids?|Ids?|IDs?)$/;

function formatOf(schema: Schema): string | undefined {
  const resolved = resolve(schema);
  return resolved.kind === "string" ? resolved.format : undefined;
}

/** The field of a related object that a body names it by. A plain text could as well be its name or its slug. */
function keyOfRelated(name: string, sent: Schema, related: Schema): string | undefined {
  const [sentItems, relatedItems] = [itemsOf(sent), itemsOf(related)];
  if (!sentItems !== !relatedItems) return;
  const value = sentItems ?? sent;
  const fields = fieldsOf(relatedItems ?? related);
  if (formatOf(value)?.startsWith("iri") && fields.has("@id")) return "@id";

  const key = ["id", "pk", "uuid"].find((each) => fields.has(each) && takes(value, fields.get(each)!.schema));
  if (!key || !typesOf(value).every((type) => type === "number" || type === "string")) return;
  const isSaidSo = ID_ENDING.test(name) || /\bids?\b/i.test(sent.description ?? value.description ?? "");
  const hasItsFormat = !!formatOf(value) && formatOf(value) === formatOf(fields.get(key)!.schema);
  const texts = [...fields].filter(([other, { schema }]) => other !== key && typeOf(schema) === "string");
  return typeOf(fields.get(key)!.schema) === "number" || isSaidSo || hasItsFormat || !texts.length ? key : undefined;
}

/** The row's field that `categoryId` or `tag_ids` stands for. */
function relatedField(name: string, row: Schema): string | undefined {
  if (!ID_ENDING.test(name)) return;
  const noun = squash(singular(name.replace(ID_ENDING, "")));
  return [...fieldsOf(row).keys()].find((other) => squash(singular(other)) === noun);
}

/** A list's items and a nested object are sent back as they came, so each of their fields must fit too. */
function nestedFault(sent: Schema, read: Schema, depth = 3): string | undefined {
  const [body, row] = [objectOf(itemsOf(sent) ?? sent), objectOf(itemsOf(read) ?? read)];
  if (!body || !row || body === row || !depth) return;
  for (const [name, { schema }] of body.fields) {
    const own = row.fields.get(name)?.schema;
    if (own ? !takes(schema, own) : relatedField(name, row)) return name;
    const inner = own && nestedFault(schema, own, depth - 1);
    if (inner) return `${name}.${inner}`;
  }
}

/** `body` is without its read-only fields. */
export function findPutBody(body: Schema, row: Schema): PutBody {
  const ids: [string, string][] = [];
  const failing = (fault: string): PutBody => ({ fault, ids: {} });
  if (isSame(body, row)) return { ids: {} };
  if (!objectOf(body) || !objectOf(row)) return failing("its body or its row is a union");

  const [sent, read] = [fieldsOf(body), fieldsOf(row)];
  const isRead = (name: string): boolean => read.has(name) && !hasFlag(read.get(name)!.schema, "writeOnly");
  for (const [name, { schema, required }] of sent) {
    if (isRead(name) && takes(schema, read.get(name)!.schema)) {
      const inner = nestedFault(schema, read.get(name)!.schema);
      if (inner) return failing(`the row does not give "${name}.${inner}" as its body takes it`);
      continue;
    }
    const source = isRead(name) ? name : relatedField(name, row);
    if (source === undefined) continue;
    const related = read.get(source)!.schema;
    const key = source.includes(".") ? undefined : keyOfRelated(name, schema, related);
    if (key) ids.push([name, `${source}.${key}`]);
    else if (source === name) return failing(`"${name}" has another type in its body than in the row`);
    else if (!required) return failing(`the row lacks "${name}", which would be cleared`);
  }
  const loaded = [...sent.keys()].filter((name) => read.has(name) || ids.some(([other]) => other === name));
  if (!loaded.length || loaded.length < sent.size / 2) return failing("the row lacks most fields of its body");
  return { ids: Object.fromEntries(ids) };
}
