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

const manual = readFileSync(join(ROOT, "docs/openapi.md"), "utf8");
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

it("passes the strict type check, with Zod Mini and with the manual's own files too", async () => {
  const outputs = {
    classic: await generate(tracker),
    mini: await generate(tracker, { mini: true }),
    custom: await generate(tracker, {}, { "out/tickets.custom.ts": customTickets, "out/login.custom.ts": customLogin }),
    tricky: await generate(tricky),
    readers: await generate(withReaders),
  };
  const files = { "classic/usage.ts": usage, "mini/usage.ts": usage, "custom/usage.ts": usage };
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
