import { colors } from "consola/utils";
import type { Plan, StorePlan } from "./openapi/find/plan";
import type { Note } from "./openapi/notes";

/** A document's text must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202A-\u202E\u2066-\u2069]/gu, "\uFFFD");
}

function section(title: string, lines: string[]): string[] {
  const indented = lines.map((line) => `  ${printable(line).replaceAll("\n", " ")}`);
  return lines.length ? [colors.bold(title), ...indented, ""] : [];
}

function describeStore({ name, resource, actions }: StorePlan): string {
  const names = [...(resource?.routes.keys() ?? []), ...actions.map((action) => action.name)].join(", ");
  return resource ? `${name} (${resource.url}): ${names}` : `${name}: ${names}`;
}

const describeNote = ({ about, text }: Note): string => `${about}: ${text}`;

/** What was made, what was guessed, and what was left out. */
export function summarize({ stores, leftOut, mended, plainLists }: Plan): string {
  const resources = stores.filter(({ resource }) => resource);
  const plain = stores.filter(({ resource }) => !resource);
  const guesses = stores
    .filter((store) => store.guesses.length)
    .map((store) => `${store.name}: ${store.guesses.join("; ")}`);
  return [
    ...section(`Resources made (${resources.length})`, resources.map(describeStore)),
    ...section(`Plain stores made (${plain.length})`, plain.map(describeStore)),
    ...section("Guessed (correct any in a <store>.custom.ts)", guesses),
    ...section("Read as it was meant, not as it is written", mended.map(describeNote)),
    ...section("Lists that became actions, not resources", plainLists.map(describeNote)),
    ...section(`Left out (${leftOut.length})`, leftOut.map(describeNote)),
    ...(leftOut.length ? [] : ["Nothing was left out.", ""]),
  ].join("\n");
}
