import {
  ActionApiError,
  ActionCommitError,
  ActionConcurrentError,
  ActionHandlerError,
  toError,
} from "nuxt-shapestore/runtime";
import { FetchError } from "ofetch";
import { expect, it } from "vitest";
import { failure, wire } from "./wire";

const unanswered = { status: 500, statusText: "Internal Server Error", data: null };
const notFound = { status: 404, statusText: "Not Found", data: { code: 7 } };

it("has the status text of an error reply, and ofetch's error as a cause that JSON leaves out", async () => {
  const { call, server } = await wire({ reply: ({ json }) => json({ code: 7 }, 404) });
  const error = await failure(call("read"));
  expect(error).toMatchObject(notFound);
  expect(error.cause).toBeInstanceOf(FetchError);
  expect((error.cause as Error).message).toContain(`${server.url}/read`);
  expect(Object.keys(error)).not.toContain("cause");
});

it.each([
  [{ message: "Gone", ...notFound }, notFound],
  [{ message: "Gone", response: { status: 404, statusText: "Not Found", _data: { code: 7 } } }, notFound],
  [new Error("Gone"), unanswered],
])("takes the answer of an API error from %o", (source, answer) => {
  for (const error of [new ActionApiError(source), toError(source, ActionApiError)]) {
    expect(error).toMatchObject({ name: "ActionApiError", message: "Gone", ...answer });
    expect(error.cause).toBe(source);
  }
});

it.each([ActionHandlerError, ActionCommitError])("takes a message and a cause from an object: %o", (Class) => {
  const source = new TypeError("Broken");
  expect(new Class(source)).toMatchObject({ message: "Broken", cause: source });
});

it.each([ActionApiError, ActionHandlerError, ActionCommitError, ActionConcurrentError])(
  "has a default message: %o",
  (Class) => {
    expect([new Class().message, new Class({}).message]).toEqual(["The action failed.", "The action failed."]);
  },
);

it("makes up no status for an API error that is given a message", () => {
  expect(new ActionApiError("Offline").status).toBeUndefined();
});
