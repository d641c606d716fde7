import { expect, it } from "vitest";
import { storesSource } from "../../bench/types";
import { compile } from "../support/compile";

it("checks 50 stores of 30 fields and 10 actions with no error, and would notice an any", () => {
  const { errors } = compile({ "stores.ts": `${storesSource}\nexact(JSON.parse(""));` });
  expect(errors("stores.ts")).toEqual(["Argument of type 'any' is not assignable to parameter of type 'never'."]);
});
