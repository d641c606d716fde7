import { format } from "node:util";
import { afterEach, beforeEach, expect } from "vitest";

const logged: string[] = [];

/** Returns the warnings and errors logged so far. Any that a test does not take fails it. */
export function takeLogs() {
  return logged.splice(0);
}

beforeEach(() => {
  console.warn = console.error = (...args) => void logged.push(format(...args));
});

afterEach(() => {
  expect(takeLogs(), "unexpected console output").toEqual([]);
});
