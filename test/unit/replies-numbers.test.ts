import { expect, it } from "vitest";
import { failure, raw, wire } from "./wire";

it.each([
  "9007199254740993",
  "9007199254740993.0",
  "-9007199254740993.000",
  "9007199254740992.5",
  "9007199254740993e0",
  "9.007199254740993E+15",
  "0.9007199254740993e16",
  "90071992547409930e-1",
  "123456789012345678901234567890.0",
])("refuses %s, which would be rounded", async (number) => {
  const { call } = await wire({ reply: raw(`{"rows":[{"id":${number}}]}`) });
  expect((await failure(call("read"))).message).toContain(`has the number ${number}, too large to be exact`);
});

it.each([
  "9007199254740992.0",
  "-10000000000000000.00",
  "1.5e18",
  "6.02214076e23",
  "9.9999999999999992e+22",
  "0.1234567890123456789012",
  '"9007199254740993.0"',
])("reads %s beside another large number", async (value) => {
  const text = `[${value},1e300]`;
  const { call } = await wire({ reply: raw(text) });
  expect(await call("read")).toEqual(JSON.parse(text));
});
