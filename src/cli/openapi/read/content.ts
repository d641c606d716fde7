import type { Body, Parameter, Reply } from "../operation";
import { defined, type Field, isBinary, objectOf, partsOf, resolve, type Schema } from "../schema";
import type { Node } from "./node";
import type { Refs } from "./refs";
import type { Schemas } from "./schemas";
import { nameOfParameter, placeOfParameter } from "./spelling";

// Parameters, bodies and replies. Swagger 2 has its media types on the operation, and its body among the parameters.

export interface Context {
  root: Node;
  refs: Refs;
  schemas: Schemas;
}

const JSON_TYPE = "application/json";
const MULTIPART = "multipart/form-data";
const URLENCODED = "application/x-www-form-urlencoded";

interface Media {
  type: string;
  schema: Node;
}

const essenceOf = (type: string): string => type.split(";")[0]!.trim().toLowerCase();
const hasNoContent = (status: string): boolean => status === "204" || status === "205";
const isJson = (type: string): boolean => /[/+]json$|^(?:\*|application)\/\*$/.test(essenceOf(type));

function mediaOf(holder: Node, operation: Node, listKey: "consumes" | "produces", { root }: Context): Media[] {
  const content = holder.get("content").members();
  if (content.length) return content.map((media) => ({ type: media.key, schema: media.get("schema") }));
  const schema = holder.get("schema");
  if (!schema.exists) return [];
  const types = declaredTypes(operation, listKey, root);
  return (types.length ? types : [JSON_TYPE]).map((type) => ({ type, schema }));
}

function declaredTypes(operation: Node, key: string, root: Node): string[] {
  const list = operation.get(key).exists ? operation.get(key) : root.get(key);
  return list.items().map(({ value }) => String(value));
}

function findJson(media: Media[]): Media | undefined {
  return (
    media.find(({ type }) => essenceOf(type) === JSON_TYPE) ??
    media.find(({ type }) => isJson(type) && !type.includes("json-patch")) ??
    media.find(({ type }) => isJson(type))
  );
}

/** A wildcard is no type that a request can have. */
function concreteJson(type: string): string {
  return type.includes("*") || essenceOf(type) === JSON_TYPE ? JSON_TYPE : type;
}

const SEPARATORS = new Map(
  Object.entries({ csv: ",", ssv: " ", tsv: "\t", pipes: "|", spaceDelimited: " ", pipeDelimited: "|", form: "," }),
);

function separatorOf(node: Node): string | undefined {
  if (node.text("type") === "array") return SEPARATORS.get(node.text("collectionFormat") ?? "csv");
  const style = node.text("style") ?? "form";
  const explodes = node.raw("explode") ?? style === "form";
  return explodes ? undefined : SEPARATORS.get(style);
}

function schemaOfParameter(node: Node, { schemas }: Context): Schema {
  // Its value is JSON, which the caller writes out.
  if (node.get("content").exists) return { kind: "string" };
  return schemas.read(node.get("schema").exists ? node.get("schema") : node);
}

/** An object in a query stands for its fields, unless they are spelt `name[field]`. */
export function readParameter(node: Node, context: Context): Parameter[] {
  const description = node.text("description") || undefined;
  const schema = { ...schemaOfParameter(node, context), ...defined({ description }) };
  const name = nameOfParameter(node);
  const required = node.is("required");
  const object = placeOfParameter(node) === "query" ? objectOf(schema) : undefined;
  const isDeep = node.text("style") === "deepObject";
  if (object?.fields.size && (!isDeep || name === "page")) {
    return [...object.fields].map(([key, field]) => ({
      name: isDeep ? `${name}[${key}]` : key,
      required: required && field.required,
      schema: field.schema,
    }));
  }
  return [
    {
      name,
      required,
      schema: node.is("deprecated") ? { ...schema, deprecated: true } : schema,
      example: node.raw("example") ?? node.get("schema").raw("example") ?? node.raw("x-example"),
      separator: resolve(schema).kind === "array" ? separatorOf(node) : undefined,
      isDeep,
    },
  ];
}

function hasFile(schema: Schema): boolean {
  return [...partsOf(resolve(schema))].some(isBinary);
}

function readForm(parameters: Node[], operation: Node, context: Context): Body {
  const fields = new Map<string, Field>();
  for (const { name, schema, required } of parameters.flatMap((node) => readParameter(node, context))) {
    fields.set(name, { schema, required });
  }
  const schema: Schema = { kind: "object", fields };
  const types = declaredTypes(operation, "consumes", context.root).map(essenceOf);
  const isMultipart = hasFile(schema) || (types.includes(MULTIPART) && !types.includes(URLENCODED));
  return { mediaType: isMultipart ? MULTIPART : URLENCODED, schema };
}

export function readBody(operation: Node, parameters: Node[], context: Context): Body | undefined {
  const formFields = parameters.filter((node) => placeOfParameter(node) === "formData");
  if (formFields.length) return readForm(formFields, operation, context);
  const holder = parameters.find((node) => placeOfParameter(node) === "body") ?? operation.get("requestBody");
  const media = mediaOf(context.refs.follow(holder), operation, "consumes", context);
  if (!media.length) return;

  const read = ({ schema }: Media): Schema | undefined => (schema.exists ? context.schemas.read(schema) : undefined);
  const ofType = (wanted: string): Media | undefined => media.find(({ type }) => essenceOf(type) === wanted);
  const json = findJson(media);
  if (json) return { mediaType: concreteJson(json.type), schema: read(json) };
  const form = ofType(MULTIPART) ?? ofType(URLENCODED);
  if (form) return { mediaType: essenceOf(form.type), schema: read(form) };
  const text = ofType("text/plain");
  return text ? { mediaType: "text/plain", schema: { kind: "string" } } : { mediaType: media[0]!.type };
}

export function readReply(operation: Node, context: Context): Reply {
  const all = operation.get("responses").members();
  const successes = all.filter(({ key }) => key.startsWith("2"));
  const replies = (successes.length ? successes : all.filter(({ key }) => key === "default")).map((node) => {
    const reply = context.refs.follow(node);
    return {
      status: node.key,
      reply,
      media: hasNoContent(node.key) ? [] : mediaOf(reply, operation, "produces", context),
    };
  });
  const main = replies.find(({ media }) => findJson(media)) ?? replies.find(({ media }) => media.length);
  if (!main) {
    const isEmpty = replies.length > 0 && replies.every(({ status }) => hasNoContent(status));
    return { headers: [], hasContent: isEmpty ? "never" : "maybe" };
  }
  const json = findJson(main.media);
  const accept = json ? concreteJson(json.type) : main.media.map(({ type }) => type).join(", ");
  const schemaText = ({ media }: { media: Media[] }): string => JSON.stringify(findJson(media)?.schema.value ?? null);
  // A 206 is a part of what the 200 describes.
  const differs = replies.some(
    (other) => other !== main && other.status !== "206" && schemaText(other) !== schemaText(main),
  );
  return {
    schema: json?.schema.exists ? context.schemas.read(json.schema) : undefined,
    accept: accept === JSON_TYPE ? undefined : accept,
    headers: main.reply
      .get("headers")
      .members()
      .map(({ key }) => key.toLowerCase()),
    // A `default` beside no success may as well describe the errors.
    hasContent: differs || !successes.length ? "maybe" : "always",
  };
}
