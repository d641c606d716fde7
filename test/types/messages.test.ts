import { expect, it } from "vitest";
import { compile } from "../support/compile";

const commit = (text) => `createStore({
  name: "books",
  model: ({ one, many }) => ({ current: one(bookShape), list: many(bookShape) }),
  action: ({ api }) => ({ load: api.get({ url: "/books" }, ${text}) }),
})`;

const mistakes = [
  [
    "a wrong model in a commit",
    commit(`{ model: "lsit", mode: "set" }`),
    /'"lsit"' is not assignable to type '"(current|list)" \| "(current|list)"'/,
  ],
  [
    "a mode that does not fit the model",
    commit(`{ model: "current", mode: "add" }`),
    /'"add"' is not assignable to type '(ModelOneMode|"set" \| "patch" \| "reset")'/,
  ],
  ["a key on a list", commit(`{ model: "list", mode: "set", key: "a" }`), /only a record model has keys/],
  [
    "a wrong model in a view",
    `createStore({ name: "a", model: ({ many }) => ({ list: many(bookShape) }), view: ({ from }) => ({ rows: from("lsit") }) })`,
    /'"lsit"' is not assignable to parameter of type '"list"'/,
  ],
  [
    "a wrong field",
    `bookStore.model.list.patch({ id: 1, titel: "a" })`,
    /'titel' does not exist in type .*title: string/,
  ],
  ["a missing URL parameter", `bookStore.action.get({ params: {} })`, /Property 'id' is missing/],
  [
    "a misspelt URL parameter",
    `bookStore.action.get({ params: { bookId: 1 } })`,
    /'bookId' does not exist in type '\{ id: ParamValue; \}'/,
  ],
  ["no params at all", `bookStore.action.get({})`, /Property 'params' is missing.*id: ParamValue/],
  [
    "a wrong action",
    `useStoreAction(bookStore, "lsit")`,
    /'"lsit"' is not assignable to parameter of type '"list" \| /,
  ],
  [
    "a misspelt request option",
    commit(`{ model: "list", mode: "set" }`).replace("url:", "timeOut: 1, url:"),
    /Did you mean to write 'timeout'/,
  ],
];

const head = `import { createStore, useStoreAction } from "nuxt-shapestore/runtime";\nimport { bookShape, bookStore } from "../support/books";\n`;
const { errors } = compile(Object.fromEntries(mistakes.map(([, code], index) => [`mistake-${index}.ts`, head + code])));

it.each(mistakes.map(([name, , message], index) => [name, message, index]))(
  "%s gives one short error that names it",
  (_, message, index) => {
    const found = errors(`mistake-${index}.ts`);
    expect(found).toEqual([expect.stringMatching(message)]);
    expect(found[0].length, found[0]).toBeLessThan(600);
  },
);
