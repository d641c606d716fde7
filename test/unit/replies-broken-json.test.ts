import { expect, it } from "vitest";
import { failure, raw, wire } from "./wire";

it.each([
  ['{"note":"NaN","price":NaN}', 'it has NaN at line 1, column 23, after the key "price"'],
  ['[\n  { "max": -Infinity }\n]', 'it has -Infinity at line 2, column 12, after the key "max"'],
  ["[1, None]", "it has None at line 1, column 5."],
  ['{"tags":["a",]}', 'not valid JSON at line 1, column 13, after the key "tags"'],
  ['{"a":1 "b":2}', 'not valid JSON at line 1, column 8, after the key "a"'],
  ['{"id":1,"title":"Du', 'cut short or not valid JSON at line 1, column 17, after the key "title"'],
])("says where %j stops being JSON", async (text, place) => {
  const { call } = await wire({ reply: raw(text) });
  expect((await failure(call("read"))).message).toContain(place);
});

it("quotes no value of a broken reply, since the message reaches the page", async () => {
  const { call } = await wire({ reply: raw('{"token":"hunter2","dsn":swordfish}') });
  const { message } = await failure(call("read"));
  expect(message).toContain('column 26, after the key "dsn"');
  expect(message).not.toMatch(/hunter|sword/);
});
