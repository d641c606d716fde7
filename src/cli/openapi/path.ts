import { camelCase, singular } from "./words";

// A path is text in which `{name}` is a parameter, and `{+name}` one that keeps its slashes.

const PARAM = /\{(\+?)([^{}]+)\}/g;

export function paramsOf(path: string): string[] {
  return [...path.matchAll(PARAM)].map((match) => match[2]!);
}

/** Gives each parameter the name that `rename` returns for it. */
export function renameParams(path: string, rename: (name: string, index: number) => string): string {
  let index = -1;
  return path.replace(PARAM, (_, plus: string, name: string) => {
    index++;
    return `{${plus}${rename(name, index)}}`;
  });
}

/**
 * A path's steps, alike for all spellings of it: a parameter is `{}`, and neither a closing slash nor `.json` counts.
 * The key of OData's `/People({id})` and the verb of `/books/{id}:archive` are steps of their own.
 */
export function stepsOf(path: string): string[] {
  return path
    .replace(PARAM, "{}")
    .replace(/\.json(?=\/?$)/, "")
    .replace(/\('?\{\}'?\)/g, "/{}")
    .replace(/(?<=[^/]):(?=\w+$)/, "/:")
    .split("/")
    .filter(Boolean);
}

export function keyOf(steps: readonly string[]): string {
  return steps.join("/");
}

export function startsWith(steps: readonly string[], start: readonly string[] | undefined): boolean {
  return !!start && start.every((step, index) => steps[index] === step);
}

export function isParam(step: string | undefined): boolean {
  return !!step?.includes("{}");
}

/** The steps that are words. */
export function nounsOf(steps: readonly string[]): string[] {
  return steps.filter((step) => !isParam(step) && camelCase(step));
}

/** A name for a parameter that cannot keep its own: `/orders/{id}` gives `orderId`. */
export function nameAfterOwner(path: string, index: number): string {
  const match = [...path.matchAll(PARAM)][index]!;
  const owner = nounsOf(stepsOf(path.slice(0, match.index))).at(-1) ?? "parent";
  return camelCase(singular(owner), match[2]!);
}
