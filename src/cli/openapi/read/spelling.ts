import type { Node } from "./node";

// Slips that documents have, read as they were meant.

/** Marks that take no room, as copied along from a web page. A joiner between two letters is part of some scripts. */
const INVISIBLE = /(?!(?<=[^\P{L}a-z])[\u200C\u200D]\p{L})\p{Cf}|%E2%80%8[BEF]|%EF%BB%BF/giu;

export function visible(text: string): string {
  return text.replace(INVISIBLE, "").replace(/^\p{Zs}+|\p{Zs}+$/gu, "");
}

const PLACES = ["path", "query", "header", "cookie", "body", "formData"];

/** Where a parameter goes. Nothing for a place that OpenAPI does not have. */
export function placeOfParameter(node: Node): string | undefined {
  const given = visible(node.text("in") ?? "").toLowerCase();
  return PLACES.find((place) => place.toLowerCase() === given);
}

export function nameOfParameter(node: Node): string {
  return visible(node.text("name") ?? "");
}
