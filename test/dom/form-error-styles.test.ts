import { once } from "node:events";
import { createServer } from "node:http";
import { createApp, defineEventHandler, readValidatedBody, toNodeListener } from "h3";
import { configureStores, useStoreForm } from "nuxt-shapestore/runtime";
import { describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { testScope } from "../support/books";
import { takeLogs } from "../support/console";
import { createForm, NOT_SAVED, refuse, resourceOf } from "../support/forms";
import { restApi } from "../support/rest";
import { onScreen } from "../support/screen";

// test/backends has the bodies of Django REST Framework and PocketBase, from those servers. The ones here are written
// in each framework's format, but for h3's, which come from h3.

const fields = {
  title: z.string(),
  buyerId: z.number().meta({ alias: "buyer_id" }),
  address: z.object({ zipCode: z.string().meta({ alias: "zip_code" }) }),
  lines: z.array(z.object({ title: z.string() })),
};
const initial = { lines: [{ title: "A" }, { title: "" }] };
const AT_FIELDS = { title: "Taken.", buyerId: "Unknown.", "address.zipCode": "Wrong.", "lines.1.title": "Blank." };
const MESSAGES = Object.values(AT_FIELDS);
const PATHS = [["title"], ["buyer_id"], ["address", "zip_code"], ["lines", 1, "title"]];

const entries = (places, entry) => places.map((place, index) => entry(place, MESSAGES[index]));
const ZOD_ERROR = new z.ZodError(entries(PATHS, (path, message) => ({ code: "custom", path, message })));
const errorsFor = async (body, status?, options = {}, resourceOptions = {}) =>
  refuse(await createForm(fields, { initial, ...options }, resourceOptions), body, status);

it.each([
  [
    "Spring",
    {
      timestamp: "2027-01-01T00:00:00.000+00:00",
      status: 400,
      error: "Bad Request",
      message: "Validation failed for object='order'. Error count: 4",
      errors: entries(["title", "buyerId", "address.zipCode", "lines[1].title"], (field, defaultMessage) => ({
        codes: [`NotBlank.order.${field}`, "NotBlank"],
        arguments: [{ codes: [`order.${field}`], arguments: null, defaultMessage: field, code: field }],
        defaultMessage,
        objectName: "order",
        field,
        rejectedValue: "",
        bindingFailure: false,
        code: "NotBlank",
      })),
      path: "/orders",
    },
  ],
  [
    "ASP.NET",
    {
      title: "One or more validation errors occurred.",
      status: 400,
      errors: {
        Title: ["Taken."],
        BuyerId: ["Unknown."],
        "$.address.zip_code": ["Wrong."],
        "Lines[1].Title": ["Blank."],
      },
      traceId: "00-84c1fd4063c38d9f-b7ad6b7169203331-00",
    },
  ],
  [
    "Strapi",
    {
      data: null,
      error: {
        status: 400,
        name: "ValidationError",
        message: "4 errors occurred",
        details: { errors: entries(PATHS, (path, message) => ({ path, message, name: "ValidationError" })) },
      },
    },
  ],
  [
    "JSON:API",
    {
      errors: entries(
        ["attributes/title", "relationships/buyer", "attributes/address/zip_code", "attributes/lines/1/title"],
        (place, detail) => ({
          status: "422",
          title: "Invalid Attribute",
          detail,
          source: { pointer: `/data/${place}` },
        }),
      ),
    },
  ],
  [
    "a Standard Schema in Nitro",
    {
      statusCode: 400,
      data: { issues: entries(PATHS, (path, message) => ({ path: path.map((key) => ({ key })), message })) },
    },
  ],
  [
    "NestJS with a Standard Schema",
    { statusCode: 400, error: "Bad Request", message: entries(PATHS, (path, text) => `${path.join(".")}: ${text}`) },
  ],
  [
    "NestJS, grouped by field",
    {
      statusCode: 400,
      error: "Bad Request",
      message: Object.fromEntries(entries(PATHS, (path, text) => [path.join("."), [text]])),
    },
  ],
  [
    "class-validator",
    {
      statusCode: 400,
      message: entries(PATHS, (path, text) =>
        path.reduceRight(
          (child, property) => ({
            property: String(property),
            ...(child ? { children: [child] } : { children: [], constraints: { isValid: text } }),
          }),
          undefined,
        ),
      ),
    },
  ],
  [
    "Symfony",
    {
      type: "https://symfony.com/errors/validation",
      title: "Validation Failed",
      detail: "title: Taken.",
      violations: entries(["title", "buyerId", "address.zipCode", "lines[1].title"], (propertyPath, title) => ({
        propertyPath,
        title,
        type: "urn:uuid:c1051bb4-d103-4f74-8988-acbcafc7fdc3",
      })),
    },
  ],
  [
    "Yup",
    {
      name: "ValidationError",
      message: "4 errors occurred",
      errors: MESSAGES,
      inner: entries(["title", "buyer_id", "address.zip_code", "lines[1].title"], (path, message) => ({
        name: "ValidationError",
        path,
        message,
        errors: [message],
        inner: [],
      })),
    },
  ],
  ["Zod's treeifyError", z.treeifyError(ZOD_ERROR)],
  ["Zod's treeifyError under errors", { errors: z.treeifyError(ZOD_ERROR) }],
  ["Zod's treeifyError in Nitro", { statusCode: 400, data: z.treeifyError(ZOD_ERROR) }],
  ["Zod's formatError", { errors: z.formatError(ZOD_ERROR) }],
])("shows each message of %s at its field", async (_, body) => {
  expect(await errorsFor(body, 400)).toEqual(AT_FIELDS);
});

it("shows each sentence of NestJS at the field that it opens with", async () => {
  const message = [
    "title should not be empty",
    "address.zip_code must be a postal code",
    "lines.1.title must be a string",
    "each value in lines must be an object",
    "Orders are closed",
  ];
  expect(await errorsFor({ message, error: "Bad Request", statusCode: 400 }, 400)).toEqual({
    title: message[0],
    "address.zipCode": message[1],
    "lines.1.title": message[2],
    lines: message[3],
    $form: message[4],
  });
});

it("shows each message of h3's readValidatedBody at its field", async () => {
  const refused = (message) => z.any().refine(() => false, message);
  const schema = z.object({
    title: refused("Taken."),
    buyer_id: refused("Unknown."),
    address: z.object({ zip_code: refused("Wrong.") }),
    lines: z.array(z.object({ title: z.string().min(1, "Blank.") })),
  });
  const app = createApp().use(defineEventHandler((event) => readValidatedBody(event, schema.parse)));
  const server = createServer(toNodeListener(app)).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");

  const scope = testScope({ action: { endpoint: `http://127.0.0.1:${server.address().port}` } });
  const form = onScreen(scope, () => useStoreForm(resourceOf(fields), "create", { initial }));
  await form.submit();
  expect(form.errors.value).toEqual(AT_FIELDS);
});

it("reads the errors of a body that has a status and empty data beside them", async () => {
  expect(await errorsFor({ status: 422, data: [], errors: { title: ["Taken."] } })).toEqual({ title: "Taken." });
});

it.each([(flat) => flat, (errors) => ({ errors }), (error) => ({ error }), (data) => ({ statusCode: 400, data })])(
  "reads Zod's flattenError, with what is about no field",
  async (wrap) => {
    const issues = [
      { path: ["title"], message: "Taken." },
      { path: [], message: "Orders are closed." },
    ];
    const errors = await errorsFor(wrap(z.flattenError(new z.ZodError(issues))));
    expect(errors).toEqual({ title: "Taken.", $form: "Orders are closed." });
  },
);

it.each([
  { accounts: ["/a/1"] },
  { accounts: ["Main account"] },
  { lines: ["/lines/1"] },
  { seen: [{ title: "A b" }] },
])("shows the detail of a problem, and not its extension %j", async (extension) => {
  const problem = { type: "https://example.com/credit", title: "No credit", detail: "Top up first.", ...extension };
  expect(await errorsFor(problem, 403)).toEqual({ $form: "Top up first." });
});

it.each([
  [{ code: ["Taken."], title: ["Blank."] }],
  [{ code: "Taken.", title: "Blank." }],
  [{ errors: { code: "Taken.", title: "Blank." } }],
  [{ message: "Invalid", errors: { code: ["Taken."], title: "Blank." } }],
])("reads %j as the messages of fields named code and title", async (body) => {
  const shown = await createForm({ code: z.string(), title: z.string() });
  expect(await refuse(shown, body)).toEqual({ code: "Taken.", title: "Blank." });
});

it("reads a row's flat message at its field named title", async () => {
  expect(await errorsFor({ lines: [{}, { title: "Blank." }] })).toEqual({ "lines.1.title": "Blank." });
});

it("undoes the escapes of a pointer", async () => {
  const names = ["a/b", "c~d", "e f", "g.h", "i%j"];
  const pointers = ["#/a~1b", "/c~0d", "#/e%20f", "/g.h", "/i%j"];
  const shown = await createForm(Object.fromEntries(names.map((name) => [name, z.string()])));
  const errors = await refuse(shown, { errors: pointers.map((pointer) => ({ pointer, detail: "No." })) });
  expect(errors).toEqual(Object.fromEntries(names.map((name) => [name, "No."])));
});

it.each([
  ["a key", "order", { errors: { "order.title": ["Taken."], "order.lines.1.title": ["Blank."] } }],
  ["a key, as a map", "order", { order: { title: ["Taken."], lines: [{}, { title: ["Blank."] }] } }],
  ["a key that the paths lack", "order", { title: ["Taken."], "lines[1].title": ["Blank."] }],
  ["a key that is a field too", "title", { errors: { "title.title": ["Taken."], "title.lines.1.title": ["Blank."] } }],
  [
    "a function",
    (body) => ({ input: { kind: "order", fields: body } }),
    { errors: { "input.fields.title": ["Taken."], "input.fields.lines.1.title": ["Blank."] } },
  ],
])("finds the fields of a body that is wrapped by %s", async (_, wrap, body) => {
  expect(await errorsFor(body, 422, {}, { wrap })).toEqual({ title: "Taken.", "lines.1.title": "Blank." });
});

describe("text for developers", () => {
  it.each([
    ["an HTML page", "<html><body>Bad request</body></html>"],
    ["a code", { code: "E_DUPLICATE", error: "invalid_request" }],
    ["a word that is a code", { error: "conflict" }],
    ["a list of codes", { errors: [{ code: "too_long", id: "a1" }], failed: ["E42"] }],
    ["a record of the request", { ok: false, meta: { requestId: "a 1", region: "eu west" } }],
    ["nested codes", { errors: { rule: { kind: "unique index", table: "orders" } } }],
    ["a stack", { statusCode: 400, stack: ["Something broke", "at save (/app/orders.js:1:2)"] }],
    ["a JSON dump", { message: '[{"code":"custom"}]' }],
    ["a broken pointer", { errors: [{ pointer: "#/%", code: "bad" }] }],
    ["a database's message", { code: "23505", message: 'duplicate key value violates unique constraint "x"' }],
    ["a class name", { message: "No query results for model [App\\Models\\Order] 1" }],
    ["an exception", { message: "TypeError: Cannot read properties of undefined" }],
    ["a route", { statusCode: 404, message: "Cannot POST /orders", error: "Not Found" }],
    ["Spring without details", { timestamp: "2027-01-01", status: 400, error: "Bad Request", path: "/orders" }],
    ["h3 without details", { statusCode: 400, statusMessage: "Validation Error", message: "Validation Error" }],
    ["a number", 42],
  ])("in %s gives one plain sentence", async (_, body) => {
    expect(await errorsFor(body, 400)).toEqual({ $form: NOT_SAVED });
  });

  it.each([
    ["ASP.NET's parser", { errors: { "$.title": ["The JSON value could not be converted to System.String."] } }],
    [
      "ASP.NET's parser, which then misses the whole body",
      {
        errors: {
          order: ["The order field is required."],
          "$.title": ["The JSON value could not be converted to Shop.Title. Path: $.title | LineNumber: 0."],
        },
      },
    ],
    ["Json.NET", { errors: { title: ["Could not convert string to decimal: a. Path 'title', line 1, position 9."] } }],
    ["Rails' details", { title: [{ error: "too_short", count: 3 }] }],
  ])("from %s marks its field in plain words", async (_, body) => {
    expect(await errorsFor(body, 400)).toEqual({ title: "This is not valid." });
  });

  it("in a Zod error that is cut off gives one plain sentence, and a log", async () => {
    expect(await errorsFor({ statusCode: 400, data: { name: "ZodError", message: "[{" } })).toEqual({
      $form: NOT_SAVED,
    });
    expect(takeLogs()).toEqual([expect.stringContaining("things.create")]);
  });

  it.each([500, 502, 503])("never shows from a %i body, whatever its style", async (status) => {
    const body = { message: "Disk full.", errors: { title: ["Disk full."] } };
    expect(await errorsFor(body, status, { mapErrors: (data) => data.errors })).toEqual({ $form: NOT_SAVED });
  });
});

it.each(["名前は必須です", "Closed.", "Enter a date as DD/MM/YYYY.", "[Beta] orders are closed (until 10:30)."])(
  "shows the sentence %s",
  async (message) => {
    expect(await errorsFor({ message })).toEqual({ $form: message });
    expect(await errorsFor({ title: [message] })).toEqual({ title: message });
  },
);

describe("mapErrors", () => {
  const body = { faults: [{ at: "address.zip_code", key: "zip.wrong" }] };

  it.each([
    ["messages by path", ({ faults }) => ({ [faults[0].at]: faults[0].key, $form: ["Check it."] })],
    [
      "issues",
      ({ faults }) => [
        { name: "address.zipCode", message: faults[0].key },
        { name: "$form", message: "Check it." },
      ],
    ],
  ])("reads a style of the app's own into %s", async (_, mapErrors) => {
    expect(await errorsFor(body, 422, { mapErrors })).toEqual({ "address.zipCode": "zip.wrong", $form: "Check it." });
  });

  it("can be set for the whole app, as blank can", async () => {
    const api = await restApi([]);
    api.scope.run(() =>
      configureStores({ form: { blank: true, mapErrors: ({ faults }) => ({ title: faults[0].key }) } }),
    );
    const form = onScreen(api.scope, () => useStoreForm(resourceOf(fields), "create"));
    expect(form.values.buyerId).toBeUndefined();
    form.values.buyerId = 1;
    expect(await refuse({ api, form }, body)).toEqual({ title: "zip.wrong" });
  });

  it("leaves a body to the known styles by returning nothing", async () => {
    expect(await errorsFor({ title: ["Taken."] }, 422, { mapErrors: () => undefined })).toEqual({ title: "Taken." });
  });

  it("is logged when it throws, and the visitor gets the plain sentence", async () => {
    expect(await errorsFor({}, 422, { mapErrors: (data) => data.faults[0] })).toEqual({ $form: NOT_SAVED });
    expect(takeLogs()).toEqual([expect.stringMatching(/things\.create.*threw[^]*TypeError/)]);
  });
});
