import { collection, documentOf, inPath, integer, listOf, objectOf, operation, query, ref, text } from "./support";

const format = (name: string) => ({ ...text, format: name });

/** Schemas of OpenAPI 3.1, each with values that are near its edges. */
export const SAMPLES: Record<string, [schema: object, ...values: unknown[]]> = {
  Bounds: [{ ...integer, minimum: 1, exclusiveMaximum: 9, multipleOf: 2 }, 0, 2, 3, 8, 10, 2.5],
  Int32: [{ ...integer, format: "int32" }, 2 ** 31 - 1, 2 ** 31],
  Code: [{ ...text, minLength: 2, maxLength: 4, pattern: "^[a-c/]+$" }, "a", "a/b", "abd", "aaaaa"],
  Letters: [{ ...text, pattern: "^(?:\\p{L}|a)+$" }, "Åse", "p{L}"],
  Email: [format("email"), "o'neil+x@example.com", "a=b@example.com", "nobody"],
  Uuid: [format("uuid"), "00000000-0000-0000-0000-000000000001", "1-2-3"],
  Day: [format("date"), "2024-02-29", "2023-02-29", "2024-02-29T00:00:00Z"],
  Clock: [format("time"), "10:00:00+01:00", "25:00:00Z"],
  Link: [format("uri"), "https://example.com/a?b", "no link"],
  Address: [format("ipv4"), "192.0.2.1", "192.0.2"],
  Choice: [{ enum: ["a", 1, true, null] }, "a", "1", 1, false],
  Maybe: [{ type: ["string", "integer", "null"], maxLength: 1 }, "a", "ab", 1, 1.5],
  Tags: [{ ...listOf(text), minItems: 1, maxItems: 2, uniqueItems: true }, ["a"], ["a", "a"], ["a", "b", "c"]],
  Pair: [{ type: "array", prefixItems: [text, integer], minItems: 2, maxItems: 2 }, ["a", 1], [1, "a"], ["a"]],
  Counts: [{ type: "object", additionalProperties: integer }, { a: 1 }, { a: "1" }],
  Rest: [objectOf({ name: text }, { additionalProperties: integer }), { name: "a", b: 1 }, { name: "a", b: "c" }],
  Base: [objectOf({ id: integer, "note?": { ...text, default: "none" } }), { id: 1 }, { id: 1, note: null }],
  Joined: [
    { allOf: [ref("Base"), objectOf({ note: { maxLength: 2 } })] },
    { id: 1, note: "ab" },
    { id: 1, note: "abc" },
    { id: 1 },
  ],
  Card: [objectOf({ id: integer, kind: { const: "card" }, last4: text })],
  Bank: [objectOf({ id: integer, kind: { const: "bank" }, iban: text })],
  Payment: [
    { oneOf: [ref("Card"), ref("Bank")], discriminator: { propertyName: "kind" } },
    { id: 1, kind: "card", last4: "1" },
    { id: 1, kind: "bank", last4: "1" },
  ],
  Either: [{ anyOf: [ref("Base"), objectOf({ name: text })] }, { id: 1 }, { name: "a" }, { name: 1 }],
  Tree: [
    objectOf({ id: { ...integer, readOnly: true }, "children?": listOf(ref("Tree")), "owner?": ref("Owner") }),
    { id: 1, children: [{ id: 2, children: [{ id: 3 }] }] },
    { id: 1, children: [{ id: 2, children: [{ id: "3" }] }] },
  ],
  Owner: [
    objectOf({ name: text, "tree?": { anyOf: [ref("Tree"), { type: "null" }] } }),
    { name: "a", tree: { id: 1, owner: {} } },
  ],
  Sum: [objectOf({ op: { const: "+" }, of: { ...listOf(ref("Term")), maxItems: 2 } })],
  Term: [
    { oneOf: [ref("Sum"), objectOf({ op: { const: "n" } })] },
    { op: "+", of: [{ op: "n" }] },
    { op: "+", of: [{ op: "x" }] },
  ],
  Branch: [
    objectOf({ name: text, "twig?": { allOf: [ref("Twig"), objectOf({ age: integer })] } }),
    { name: "a", twig: { name: "b", leaves: 1, age: 1 } },
    { name: "a", twig: { name: "b", leaves: 1, age: 1, twig: { name: "c", leaves: 1 } } },
  ],
  Twig: [{ allOf: [ref("Branch"), objectOf({ leaves: integer })] }],
  Json: [
    { anyOf: [text, { ...listOf(ref("Json")), maxItems: 1 }, { type: "object", additionalProperties: ref("Json") }] },
    { a: [{ b: "c" }] },
    { a: [{ b: 1 }] },
  ],
};

const schemas = Object.fromEntries(Object.entries(SAMPLES).map(([name, [schema]]) => [name, schema]));
const fields = Object.fromEntries(Object.keys(SAMPLES).map((name) => [`${name}?`, ref(name)]));

const Ticket = objectOf({
  id: { ...integer, readOnly: true },
  title: { ...text, minLength: 1 },
  "status?": { enum: ["open", "closed"], default: "open" },
  "due?": { type: ["string", "null"], format: "date-time" },
  "day?": format("date"),
  "slug?": text,
  "pin?": { ...text, writeOnly: true },
  "photo?": format("binary"),
});
const project = inPath("project", text);
const ofTicket = [project, inPath("id")];
const form = (type: string, schema: object) => ({ requestBody: { required: true, content: { [type]: { schema } } } });
const tickets = collection("/projects/{project}/tickets", ref("Ticket"), {
  body: objectOf({ title: text, "status?": Ticket.properties.status, "due?": Ticket.properties.due }),
  parents: [project],
});
tickets["/projects/{project}/tickets"].get = operation(objectOf({ total: integer, items: listOf(ref("Ticket")) }), {
  parameters: [
    query("page", { ...integer, minimum: 1 }),
    query("size", { ...integer, maximum: 10 }),
    query("status", Ticket.properties.status),
    query("ids", listOf(integer), { explode: false }),
    { name: "X-Api-Version", in: "header", required: true, schema: { enum: ["2"] } },
  ],
});

/** A document with every sample, and with each kind of store and action. */
export const tracker = documentOf(
  {
    ...tickets,
    ...collection("/trees", ref("Tree")),
    ...collection("/payments", ref("Payment")),
    "/projects/{project}/tickets/{id}/close": { parameters: ofTicket, post: operation(ref("Ticket")) },
    "/projects/{project}/tickets/{id}/stats": { parameters: ofTicket, get: operation(objectOf({ views: integer })) },
    "/samples": { get: operation(objectOf(fields), { tags: ["lab"] }) },
    "/login": {
      post: operation(objectOf({ token: text }), form("application/x-www-form-urlencoded", objectOf({ user: text }))),
    },
    "/feedback": {
      post: operation(undefined, form("multipart/form-data", objectOf({ text, "file?": format("binary") }))),
    },
  },
  { ...schemas, Ticket },
  "3.1.0",
);

/** Each would end a string, a comment, a pattern or a template, and then run. */
export const TRICKS = [
  '"+(globalThis.ran=1)+"',
  "'+(globalThis.ran=1)+'",
  "`${(globalThis.ran=1)}`",
  "*/(globalThis.ran=1)/*",
  "/,x:(globalThis.ran=1),y:/",
  '\\"+(globalThis.ran=1)//',
  "\n(globalThis.ran=1)//\u2028(globalThis.ran=1)//",
  "@ts-expect-error \u001B[2J",
  "../../outside",
  "__proto__",
];

/** A document that has each trick in every place that takes text. */
export const tricky = documentOf(
  Object.fromEntries(
    TRICKS.flatMap((trick, index) => {
      const row = ref(encodeURIComponent(trick.replaceAll("/", "~1")));
      const parameters = [query(trick, { ...text, default: trick }, { required: true, description: trick })];
      const words = { summary: trick, operationId: trick, tags: [trick], parameters };
      const list = operation({ type: "object", properties: Object.fromEntries([[trick, listOf(row)]]) }, words);
      return [
        [`/rows${index}`, { get: list }],
        [`/${trick}`, { post: operation(row, { ...words, body: row }) }],
        [`/other/{${trick.replace(/[{}]/g, "")}}/${index}`, { put: operation(undefined, words) }],
      ];
    }),
  ),
  Object.fromEntries(
    TRICKS.map((trick) => {
      const properties = Object.fromEntries([
        ["id", integer],
        [trick, { ...text, default: trick, description: trick }],
        ["choice", { enum: [trick, "other"] }],
        ["matched", { ...text, pattern: trick, format: trick }],
      ]);
      return [trick, { type: "object", description: trick, properties }];
    }),
  ),
);
