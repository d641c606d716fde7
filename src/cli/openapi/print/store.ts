import {
  type ActionPlan,
  Envelope,
  Input,
  MULTIPART,
  type Options,
  Place,
  RuntimeCall,
  Shape,
  type StorePlan,
  type Value,
} from "../find/plan";
import type { Schema } from "../schema";
import { block, call, comment, key, list, literal, object, string } from "./code";
import { printEnvelope } from "./envelope";
import { printReading } from "./readings";
import type { ZodPrinter } from "./zod";

/** The options and the requests of a store, and all that is in them. */
function valuesOf({ resource, actions }: StorePlan): Value[] {
  const values: Value[] = [resource?.options ?? {}, ...actions.map(({ request }) => request)];
  for (const value of values) {
    const isLeaf = typeof value !== "object" || [Shape, Place, Envelope].some((Leaf) => value instanceof Leaf);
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

/** What the values of one store's file are printed with. */
export interface Printer {
  zod: ZodPrinter;
  /** Imports a function of the runtime, and returns its name in this file. */
  use(name: string): string;
  /** Set where the user's own file may give the resource a shape with more fields than `row`. */
  isCustom: boolean;
}

function entriesOf(options: Options, printer: Printer): string[] {
  return Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : [`${key(name)}: ${printValue(value, printer)}`],
  );
}

function printValue(value: Value, printer: Printer): string {
  const { zod, use, isCustom } = printer;
  const print = (inner: Value): string => printValue(inner, printer);
  if (value === MULTIPART) return "asMultipart";
  if (value instanceof Input && isCustom) return call(use("extendableInput"), "row", zod.print(value.schema));
  if (value instanceof Shape) return zod.print(value.schema);
  if (value instanceof Place) return printReading(value.reading);
  if (value instanceof Envelope) return printEnvelope(value);
  if (value instanceof RuntimeCall) return call(use(value.name), ...value.args.map(print));
  if (Array.isArray(value)) return list(value.map(print));
  return typeof value === "object" ? object(entriesOf(value, printer)) : literal(value);
}

function printAction({ name, operation, request, commit }: ActionPlan, printer: Printer): string {
  const args = [request, ...(commit ? [commit] : [])].map((options) => printValue(options, printer));
  const callee = `api.${operation.method.toLowerCase()}`;
  const isLong = args.length > 1 && args.join().length > 80;
  const tags = operation.deprecated ? ["@deprecated"] : [];
  const definition = isLong ? block(args, `${callee}(`, ")") : call(callee, ...args);
  return `${comment(operation.description, tags)}${key(name)}: ${definition}`;
}

function printModels({ actions }: StorePlan, printer: Printer, annotation = ""): string | undefined {
  const models = actions.flatMap(({ model }) => model ?? []);
  const kinds = ["one", "many"].filter((kind) => models.some((model) => model.kind === kind));
  const entries = models.map(({ name, kind, schema }) => {
    const definition =
      kind === "one" ? `one(${printer.zod.print(schema)}, { nullable: true })` : `many(${printer.zod.print(schema)})`;
    return `${key(name)}: ${definition}`;
  });
  return models.length ? `({ ${kinds.join(", ")} }${annotation}) => (${block(entries)})` : undefined;
}

function printActions({ actions }: StorePlan, printer: Printer): string {
  return block(actions.map((action) => printAction(action, printer)));
}

function printFactories(store: StorePlan, printer: Printer): string[] {
  const models = printModels(store, printer);
  return [
    ...(models ? [`model: ${models}`] : []),
    ...(store.actions.length ? [`action: ({ api }) => (${printActions(store, printer)})`] : []),
  ];
}

interface StoreSource {
  /** The types that it needs of the runtime. */
  typeImports: string[];
  code: string;
}

export function printStore(store: StorePlan, printer: Printer): StoreSource {
  const { name, description, resource } = store;
  const create = printer.use(resource ? "createResource" : "createStore");
  const entries = [
    `name: ${string(name)}`,
    ...entriesOf(resource?.options ?? {}, printer),
    ...printFactories(store, printer),
  ];
  const code = `${comment(description)}export const ${name} = ${call(create, block(entries))};`;
  return { typeImports: [], code };
}

/** What the user's own file makes the store from: the options of a resource, or a part of a plain store. */
export function printStoreBase(store: StorePlan, printer: Printer): StoreSource {
  const { name, resource, actions } = store;
  if (!resource) {
    const code = `export const ${name}Part = ${call(printer.use("defineStorePart"), block(printFactories(store, printer)))};`;
    return { typeImports: [], code };
  }
  // Outside the call of `createResource`, nothing tells the factories their types. Both are there even when they are
  // empty, so that the user's file passes on what a later document adds.
  const models = '{ rows: ModelDefinition<"list", z.output<typeof row>> } & ReturnType<typeof model>';
  const entries = [
    `name: ${string(name)}`,
    ...entriesOf(resource.options, printer).map((entry) => (entry.startsWith("shape: ") ? "shape: row" : entry)),
    "model",
    "action: ({ api }: { api: unknown }) => actions(api as Api)",
  ];
  const declarations = [
    `const row = ${printer.zod.print(resource.row)};`,
    `const model = ${printModels(store, printer, ": ModelFactory") ?? "(_: ModelFactory) => ({})"};`,
    `type Models = ${models};\ntype Api = ActionFactory<Models, Record<never, never>>["api"];`,
    `const actions = (${actions.length ? "api" : "_"}: Api) => (${printActions(store, printer)});`,
    `export const ${name}Options = ${block(entries)} as const;`,
  ];
  const typeImports = ["ActionFactory", "ModelDefinition", "ModelFactory"];
  return { typeImports, code: declarations.join("\n\n") };
}
