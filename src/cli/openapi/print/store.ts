import { type ActionPlan, MULTIPART, type Options, Place, Shape, type StorePlan, type Value } from "../find/plan";
import type { Schema } from "../schema";
import { block, call, comment, key, list, literal, object, string } from "./code";
import { printReading } from "./readings";
import type { ZodPrinter } from "./zod";

/** The options and the requests of a store, and all that is in them. */
function valuesOf({ resource, actions }: StorePlan): Value[] {
  const values: Value[] = [resource?.options ?? {}, ...actions.map(({ request }) => request)];
  for (const value of values) {
    const isLeaf = typeof value !== "object" || value instanceof Shape || value instanceof Place;
    if (!isLeaf) values.push(...Object.values(value as Options).filter((inner) => inner !== undefined));
  }
  return values;
}

export function schemasOf(store: StorePlan): Schema[] {
  const shapes = valuesOf(store).filter((value) => value instanceof Shape);
  return [...shapes.map(({ schema }) => schema), ...store.actions.flatMap(({ model }) => model?.schema ?? [])];
}

export function usesMultipart(store: StorePlan): boolean {
  return valuesOf(store).includes(MULTIPART);
}

function entriesOf(options: Options, zod: ZodPrinter): string[] {
  return Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : [`${key(name)}: ${printValue(value, zod)}`],
  );
}

function printValue(value: Value, zod: ZodPrinter): string {
  if (value === MULTIPART) return "asMultipart";
  if (value instanceof Shape) return zod.print(value.schema);
  if (value instanceof Place) return printReading(value.reading);
  if (Array.isArray(value)) return list(value.map((item) => printValue(item, zod)));
  return typeof value === "object" ? object(entriesOf(value, zod)) : literal(value);
}

function printAction({ name, operation, request, commit }: ActionPlan, zod: ZodPrinter): string {
  const args = [request, ...(commit ? [commit] : [])].map((options) => printValue(options, zod));
  const callee = `api.${operation.method.toLowerCase()}`;
  const isLong = args.length > 1 && args.join().length > 80;
  const tags = operation.deprecated ? ["@deprecated"] : [];
  const definition = isLong ? block(args, `${callee}(`, ")") : call(callee, ...args);
  return `${comment(operation.description, tags)}${key(name)}: ${definition}`;
}

function printModels({ actions }: StorePlan, zod: ZodPrinter, annotation = ""): string | undefined {
  const models = actions.flatMap(({ model }) => model ?? []);
  const kinds = ["one", "many"].filter((kind) => models.some((model) => model.kind === kind));
  const entries = models.map(({ name, kind, schema }) => {
    const definition = kind === "one" ? `one(${zod.print(schema)}, { nullable: true })` : `many(${zod.print(schema)})`;
    return `${key(name)}: ${definition}`;
  });
  return models.length ? `({ ${kinds.join(", ")} }${annotation}) => (${block(entries)})` : undefined;
}

function printActions({ actions }: StorePlan, zod: ZodPrinter): string {
  return block(actions.map((action) => printAction(action, zod)));
}

function printFactories(store: StorePlan, zod: ZodPrinter): string[] {
  const models = printModels(store, zod);
  return [
    ...(models ? [`model: ${models}`] : []),
    ...(store.actions.length ? [`action: ({ api }) => (${printActions(store, zod)})`] : []),
  ];
}

interface StoreSource {
  /** What it needs of the runtime. */
  imports: string[];
  typeImports: string[];
  code: string;
}

export function printStore(store: StorePlan, zod: ZodPrinter): StoreSource {
  const { name, description, resource } = store;
  const create = resource ? "createResource" : "createStore";
  const entries = [`name: ${string(name)}`, ...entriesOf(resource?.options ?? {}, zod), ...printFactories(store, zod)];
  const code = `${comment(description)}export const ${name} = ${call(create, block(entries))};`;
  return { imports: [create], typeImports: [], code };
}

/** What the user's own file makes the store from: the options of a resource, or a part of a plain store. */
export function printStoreBase(store: StorePlan, zod: ZodPrinter): StoreSource {
  const { name, resource, actions } = store;
  if (!resource) {
    const code = `export const ${name}Part = ${call("defineStorePart", block(printFactories(store, zod)))};`;
    return { imports: ["defineStorePart"], typeImports: [], code };
  }
  // Outside the call of `createResource`, nothing tells the factories their types. Both are there even when they are
  // empty, so that the user's file passes on what a later document adds.
  const models = '{ rows: ModelDefinition<"list", z.output<typeof row>> } & ReturnType<typeof model>';
  const entries = [
    `name: ${string(name)}`,
    ...entriesOf(resource.options, zod).map((entry) => (entry.startsWith("shape: ") ? "shape: row" : entry)),
    "model",
    "action: ({ api }: { api: unknown }) => actions(api as Api)",
  ];
  const declarations = [
    `const row = ${zod.print(resource.row)};`,
    `const model = ${printModels(store, zod, ": ModelFactory") ?? "(_: ModelFactory) => ({})"};`,
    `type Models = ${models};\ntype Api = ActionFactory<Models, Record<never, never>>["api"];`,
    `const actions = (${actions.length ? "api" : "_"}: Api) => (${printActions(store, zod)});`,
    `export const ${name}Options = ${block(entries)} as const;`,
  ];
  const typeImports = ["ActionFactory", "ModelDefinition", "ModelFactory"];
  return { imports: [], typeImports, code: declarations.join("\n\n") };
}
