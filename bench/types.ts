import assert from "node:assert";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "../test/support/app.ts";
import { atMost, interleave, median, printTable, time, type Verdict } from "./measure.ts";

const KINDS = ["string()", "number()", "boolean()", "string().optional()", "date().nullable()", 'enum(["a", "b"])'];
const range = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));

/** 30 fields, with names of their own, so that the compiler cannot reuse one store's types for the next. */
const fields = (store: number, zod: string): string =>
  `{ id: ${zod}.number(), ${range(29, (field) => `s${store}f${field}: ${zod}.${KINDS[field % KINDS.length]}`).join(", ")} }`;

/** Fails to compile when `value` is `any`, or has no such field. */
const EXACT = "declare function exact<Value>(value: 0 extends 1 & Value ? never : Value): void;";

export const schemasSource = [
  `import { z } from "zod";\n${EXACT}`,
  ...range(
    50,
    (n) => `export const shape${n} = z.object(${fields(n, "z")});\nexact(shape${n}.parse({}).s${n}f0.length);`,
  ),
].join("\n");

export const storesSource = [
  `import { createStore, shape, useStoreAction } from "nuxt-shapestore/runtime";\n${EXACT}`,
  ...range(
    50,
    (n) => `const shape${n} = shape((f) => (${fields(n, "f")}));
    export const store${n} = createStore({
      name: "s${n}",
      model: ({ one, many }) => ({ current: one(shape${n}), list: many(shape${n}) }),
      view: ({ from }) => ({ row: from("current"), count: from("list", (rows) => rows.length) }),
      action: ({ api, handler }) => ({
        list: api.get({ url: "/s${n}" }, { model: "list", mode: "set" }),
        more: api.get({ url: "/s${n}/more" }, { model: "list", mode: "add" }),
        get: api.get({ url: "/s${n}/:id" }, { model: "current", mode: "set" }),
        create: api.post({ url: "/s${n}" }, { model: "list", mode: "add" }),
        update: api.patch({ url: "/s${n}/:id" }, { model: "list", mode: "patch" }, { model: "current", mode: "patch" }),
        replace: api.put({ url: "/s${n}/:id" }, { model: "current", mode: "set" }),
        delete: api.delete({ url: "/s${n}/:id" }, { model: "list", mode: "remove" }),
        check: api.head({ url: "/s${n}/:id/parts/:part" }),
        clear: handler(({ model }) => model.list.reset()),
        size: handler(({ view }) => view.count.value),
      }),
    });
    exact(store${n}.view.row.value.s${n}f0.length);
    exact((await useStoreAction(store${n}, "get").execute({ params: { id: 1 } }))!.current.id);`,
  ),
].join("\n");

/** Times `tsc` on each file, against the built package as an app would see it. */
export async function benchTypes(): Promise<Verdict[]> {
  const dir = join(ROOT, ".tmp/bench-types");
  mkdirSync(dir, { recursive: true });
  const checks: number[][] = [[], []];
  const jobs = [schemasSource, storesSource].map((source, index) => {
    writeFileSync(join(dir, `${index}.ts`), source);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      target: "ESNext",
      module: "Preserve",
      types: [],
    };
    writeFileSync(join(dir, `${index}.json`), JSON.stringify({ compilerOptions, files: [`${index}.ts`] }));
    return () =>
      time(async () => {
        const { stdout } = await run(
          process.execPath,
          [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", `${index}.json`, "--diagnostics"],
          dir,
        );
        checks[index]!.push(Number(/Check time:\s+([\d.]+)/.exec(stdout)?.[1] ?? assert.fail(stdout)) * 1000);
      });
  });
  const whole = await interleave(jobs, 6);
  const check = checks.map(median);
  const names = ["bare Zod schemas", "stores with 10 actions"];
  printTable(
    "Type check of 50 shapes of 30 fields, median ms",
    ["", "all of tsc", "its check phase"],
    names.map((name, index) => [name, whole[index]!, check[index]!]),
  );
  return [atMost("tsc's check of stores ÷ of their bare schemas", check[1]! / check[0]!, 3)];
}
