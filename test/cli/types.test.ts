import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../support/app";
import { compile } from "../support/compile";
import { tracker, tricky } from "./samples";
import {
  collection,
  documentOf,
  filesIn,
  generate,
  integer,
  listOf,
  objectOf,
  operation,
  query,
  text,
} from "./support";

const manual = readFileSync(join(ROOT, "docs/how-to/openapi.md"), "utf8");
const [customTickets, customLogin] = [...manual.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);

const usage = `import { useResourceItem, useResourceList, useStoreForm } from "nuxt-shapestore/runtime";
  import { login, payments, tickets, trees } from "./index";
  declare function exact<Value>(value: 0 extends 1 & Value ? never : Value): void;
  const params = { project: "shop" };

  const { rows } = useResourceList(tickets, { params, query: { status: "open" } });
  exact<Date | null | undefined>(rows.value[0]!.due);
  const { row } = useResourceItem(tickets, 1, { params });
  exact<string | undefined>(useStoreForm(tickets, "update", { initial: row, params: { ...params, id: 1 } }).values.title);
  exact<number>((await tickets.action.getStats({ params: { ...params, id: 1 } })).stats!.views);
  exact<string>((await login.action.createLogin({ body: { user: "a" } })).createLogin!.token);
  await tickets.action.create({ params, body: { title: "A" } });
  const tree = await trees.action.create({ body: { children: [{ children: [] }] } });
  const payment = await payments.action.get({ params: { id: 1 } });
  if (payment.kind === "bank") exact<string>(payment.iban);

  // @ts-expect-error: no such status
  useResourceList(tickets, { params, query: { status: "lost" } });
  // @ts-expect-error: the parent is missing
  await tickets.action.close({ params: { id: 1 } });
  // @ts-expect-error: the title is missing
  await tickets.action.create({ params, body: {} });
  // @ts-expect-error: an id is a number at any depth
  exact<string | undefined>(tree.children?.[0]?.children?.[0]?.id);
  // @ts-expect-error: the API has no PUT
  tickets.action.replace;`;

const pageOf = (fields, name) => ({
  get: operation(objectOf({ data: listOf(objectOf({ id: text })), ...fields }), { parameters: [query(name)] }),
});

/** Its replies are read by functions. */
const withReaders = documentOf({
  ...collection("/nested", objectOf({ sys: objectOf({ id: text }) })),
  ...collection("/linked", objectOf({ _links: { type: "object" } })),
  "/counted": pageOf({ count: integer }, "page"),
  "/followed": pageOf({ has_more: { type: "boolean" } }, "starting_after"),
});

const book = objectOf({ id: integer, title: text, author: objectOf({ id: integer }) });
const price = objectOf({ region: text, year: integer });
const resourceObject = objectOf({ data: objectOf({ id: text, type: { enum: ["tag"] }, attributes: book }) });
const ifMatch = { name: "If-Match", in: "header", schema: text };

/** Its writes need more than a body. */
const withWriters = documentOf({
  "/books/search": { post: operation(listOf(book), { body: objectOf({ "page?": integer, "text?": text }) }) },
  "/books/{id}": {
    get: operation(book),
    put: operation(book, { body: objectOf({ title: text, authorId: integer }), parameters: [ifMatch] }),
  },
  "/prices": { get: operation(listOf(price)) },
  "/prices/{region}/{year}": { patch: operation(price, { body: price, parameters: [query("updateMask", text)] }) },
  "/tags": { get: operation(objectOf({ data: listOf(resourceObject.properties.data) })) },
  "/tags/{id}": { patch: operation(resourceObject, { body: resourceObject }) },
});

const customOf = (name: string, more = "") => `import { createResource } from "nuxt-shapestore/runtime";
  import * as z from "zod";
  import { ${name}Options } from "./${name}";
  export const ${name} = createResource({ ...${name}Options, ${more} });
  export const unused = z;`;

/** The lines that an error advises, and a field of the app's own. */
const customBooks = `shape: booksOptions.shape.extend({
  title: z.string().nullable(),
  author: booksOptions.shape.shape.author.extend({ id: booksOptions.shape.shape.author.shape.id.optional() }).nullable(),
  note: z.string().optional(),
})`;

const writing = `import { books, prices, tags } from "./index";
  await books.action.list({ query: { text: "a" } });
  await books.action.update({ params: { id: 1 }, body: { authorId: 2 } });
  await prices.action.update({ params: { region: "EU", year: 2027 }, body: { year: 2028 } });
  await tags.action.update({ params: { id: 1 }, body: {} });
  // @ts-expect-error: a part of the key is missing
  await prices.action.update({ params: { region: "EU" }, body: {} });`;

const writingOwnField = `${writing}
  await books.action.update({ params: { id: 1 }, body: { note: "a" } });
  // @ts-expect-error: it is a text
  await books.action.update({ params: { id: 1 }, body: { note: 1 } });`;

it("passes the strict type check, with Zod Mini and with the manual's own files too", async () => {
  const outputs = {
    classic: await generate(tracker),
    mini: await generate(tracker, { mini: true }),
    custom: await generate(tracker, {}, { "out/tickets.custom.ts": customTickets, "out/login.custom.ts": customLogin }),
    tricky: await generate(tricky),
    readers: await generate(withReaders),
    writers: await generate(withWriters),
    own: await generate(
      withWriters,
      {},
      {
        "out/books.custom.ts": customOf("books", customBooks),
        "out/prices.custom.ts": customOf("prices"),
        "out/tags.custom.ts": customOf("tags"),
      },
    ),
  };
  const files = {
    "classic/usage.ts": usage,
    "mini/usage.ts": usage,
    "custom/usage.ts": usage,
    "writers/usage.ts": writing,
    "own/usage.ts": writingOwnField,
  };
  for (const [name, { out }] of Object.entries(outputs)) {
    for (const [path, source] of Object.entries(filesIn(out)))
      if (path.endsWith(".ts")) files[`${name}/${path}`] = source;
  }
  // Side by side, since the compiler looks for real folders.
  const flat = (path) => path.replaceAll("/", "-");
  const sources = Object.entries(files).map(([path, source]) => [
    flat(path),
    source.replace(/ from "(\.\/[\w./]+)";$/gm, (_, target) => ` from "./${flat(join(path, "..", target))}";`),
  ]);
  const { errors } = compile(Object.fromEntries(sources));
  expect(sources.flatMap(([path]) => errors(path).map((error) => `${path}: ${error}`))).toEqual([]);
});
