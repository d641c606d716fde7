import { createResource, shape, useStoreForm } from "nuxt-shapestore/runtime";
import { expect, it } from "vitest";
import { restApi } from "../support/rest";
import { onScreen } from "../support/screen";

const orderShape = shape((f) => ({
  id: f.number(),
  title: f.string(),
  detail: f.string(),
  buyerId: f.number().meta({ alias: "buyer_id" }),
  address: f.object({ zipCode: f.string().meta({ alias: "zip_code" }), floor: f.number().optional() }),
  lines: f.array(f.object({ title: f.string() })),
}));
const orders = createResource({ name: "orders", url: "/orders", shape: orderShape });
const initial = { address: { zipCode: "" }, lines: [{ title: "A" }, { title: "" }] };

async function refusedWith(body: unknown, type = "application/json") {
  const api = await restApi();
  api.hold();
  const form = onScreen(api.scope, () => useStoreForm(orders, "create", { initial }));
  const saving = form.submit();
  (await api.next()).request.json(body, 422, { "content-type": type });
  await saving;
  return form;
}

const AT_FIELDS = { title: "Taken.", buyerId: "Unknown.", "address.zipCode": "Wrong.", "lines.1.title": "Blank." };

it.each([
  [
    "RFC 9457",
    {
      type: "https://example.net/validation-error",
      title: "Your request is not valid.",
      status: 422,
      errors: [
        { detail: "Taken.", pointer: "#/title" },
        { detail: "Unknown.", pointer: "#/buyer_id" },
        { detail: "Wrong.", pointer: "#/address/zip_code" },
        { detail: "Blank.", pointer: "#/lines/1/title" },
      ],
    },
  ],
  [
    "RFC 7807",
    {
      title: "Your request parameters didn't validate.",
      "invalid-params": [
        { name: "title", reason: "Taken." },
        { name: "buyer_id", reason: "Unknown." },
        { name: "address.zip_code", reason: "Wrong." },
        { name: "lines[1].title", reason: "Blank." },
      ],
    },
  ],
  [
    "Laravel",
    {
      message: "Taken. (and 4 more errors)",
      errors: {
        title: ["Taken.", "Too short."],
        buyer_id: ["Unknown."],
        "address.zip_code": ["Wrong."],
        "lines.1.title": ["Blank."],
      },
    },
  ],
  // Rails reports a missing `belongs_to` under the association, not under its column.
  ["Rails", { title: ["Taken."], buyer: ["Unknown."], "address.zip_code": ["Wrong."], "lines[1].title": ["Blank."] }],
  [
    "Django REST",
    {
      title: ["Taken."],
      buyer_id: ["Unknown."],
      address: { zip_code: ["Wrong."] },
      lines: [{}, { title: ["Blank."] }],
    },
  ],
  [
    "FastAPI",
    {
      detail: [
        { type: "value_error", loc: ["body", "title"], msg: "Taken.", input: "" },
        { type: "greater_than", loc: ["body", "buyer_id"], msg: "Unknown.", input: 0, ctx: { gt: 0 } },
        { type: "string_too_short", loc: ["body", "address", "zip_code"], msg: "Wrong.", input: "" },
        { type: "string_too_short", loc: ["body", "lines", 1, "title"], msg: "Blank.", input: "" },
      ],
    },
  ],
])("shows each message of %s at its field", async (name, body) => {
  const form = await refusedWith(body, name.startsWith("RFC") ? "application/problem+json" : undefined);
  expect(form.errors.value).toEqual(AT_FIELDS);
  expect(form.error.value).toMatchObject({ status: 422, data: body });
});

it.each([
  ["a problem with no list", { type: "about:blank", title: "No credit", status: 422 }, { $form: "No credit" }],
  ["a problem's detail", { title: "No credit", detail: "Top up." }, { $form: "Top up." }],
  ["Laravel's abort()", { message: "Closed." }, { $form: "Closed." }],
  ["Rails' base", { errors: { base: ["Closed."], title: ["Taken."] } }, { $form: "Closed.", title: "Taken." }],
  ["Rails' full messages", { errors: ["Title is taken"] }, { $form: "Title is taken" }],
  ["a lone error", { error: "Closed." }, { $form: "Closed." }],
  ["Django's non-field errors", { non_field_errors: ["Closed."] }, { $form: "Closed." }],
  ["Django's errors from a view", { title: "Taken.", buyer_id: "Unknown." }, { title: "Taken.", buyerId: "Unknown." }],
  ["a field named detail", { detail: ["Blank."], title: ["Taken."] }, { detail: "Blank.", title: "Taken." }],
  ["a field that was left out", { address: { floor: ["Required."] } }, { "address.floor": "Required." }],
  ["a field that the form lacks", { coupon: ["Required."] }, { $form: "coupon: Required." }],
  ["FastAPI's model errors", { detail: [{ loc: ["body"], msg: "Closed." }] }, { $form: "Closed." }],
  ["FastAPI's query errors", { detail: [{ loc: ["query", "title"], msg: "Bad." }] }, { $form: "query.title: Bad." }],
  ["Nitro's createError", { statusCode: 422, data: { errors: { title: ["Taken."] } } }, { title: "Taken." }],
  ["a body that says nothing", {}, { $form: "This could not be saved. Please try again." }],
])("finds the place for %s", async (_, body, errors) => {
  expect((await refusedWith(body)).errors.value).toEqual(errors);
});

it("clears the server's message of a field when that field is edited", async () => {
  const form = await refusedWith({ title: ["Taken."], address: { zip_code: ["Wrong."] } });
  form.values.address.zipCode = "1000";
  expect(form.errors.value).toEqual({ title: "Taken." });
});
